import { serve } from "./driftgate-adapter.mjs";
import { clearStorage } from "./driftgate-browser.mjs";
// Import your own code here, after the lines above. Your aliases and import.meta.env work as they do in Vite.

await serve({
  name: "my-app",
  // Empty here what your modules keep in memory, too.
  reset: clearStorage,
  operations: {
    // One line for each operation that you implement: "contract.operation": (args) => yourFunction(args),
  },
});
