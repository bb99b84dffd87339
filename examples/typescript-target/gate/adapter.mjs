import { serve } from "./driftgate-adapter.mjs";
import { markdownOf, textOf } from "../dist/documents.js";
import { fromGraphEvent, fromGraphTask } from "../dist/events/from-graph.js";
import { normalize } from "../dist/events/normalize.js";
import { syncTargets } from "../dist/events/routing.js";
import { toGraphEvent, toGraphTask } from "../dist/events/to-graph.js";
import { calendarZones, timelineAnchor } from "../dist/events/views.js";
import { parseEvidenceUri } from "../dist/evidence.js";
import { nextFire, retryDelay } from "../dist/reminders.js";

let zone = "UTC";

serve({
  name: "typescript-target",
  reset: ({ tz }) => {
    zone = tz;
  },
  capabilities: ["documents.official-nodes", "documents.custom-nodes", "documents.prosemirror-names"],
  operations: {
    "events.normalize": ({ event, intent }) => normalize(event, intent),
    "events.route": ({ event }) => {
      const targets = syncTargets(event);
      return { targets, target: targets[0] ?? "none" };
    },
    "events.timeline_anchor": ({ event, scope }) => timelineAnchor(event, scope),
    "events.calendar_zones": ({ event }) => calendarZones(event),
    "events.from_graph": ({ payload, resource, containerId }) =>
      (resource === "todo" ? fromGraphTask : fromGraphEvent)(payload, containerId, zone),
    "events.to_graph": ({ event, resource }) => (resource === "todo" ? toGraphTask : toGraphEvent)(event, zone),
    "documents.derive": ({ contentJson }) => ({ text: textOf(contentJson), markdown: markdownOf(contentJson) }),
    "reminders.next_fire": ({ now, ...schedule }) => nextFire(schedule, new Date(now)),
    "reminders.retry_delay": ({ retryCount }) => retryDelay(retryCount),
    "ledger.parse_evidence_uri": ({ uri }) => parseEvidenceUri(uri),
  },
});
