shared:
  - &tagged >-
    [{"type":"paragraph","children":[{"text":"Buy","bold":true},{"text":" milk "},
    {"type":"tag","tagId":"home","children":[{"text":"#home"}]},{"text":""},
    {"type":"dateMention","startDate":"2026-01-11 09:00:00","children":[{"text":"tomorrow"}]},{"text":""}]}]
  - &plain '[{"type":"paragraph","children":[{"text":"Buy tea"}]}]'
  - &create-tagged {call: events.create, with: {event: {id: e, title: {fullTitle: *tagged}, tags: [own]}, writer: plan}, save: created}
  - &create {call: events.create, with: {event: {id: e}}}
  - &block {startTime: 2026-01-11 09:00:00, endTime: 2026-01-11 10:00:00}
  - &range {start: 2026-01-11 09:00:00, end: 2026-01-11 10:00:00}
  - &intend {call: events.set_time, with: {id: e, time: {timeSpec: {rawText: morning, resolved: *range}, displayHint: morning, isFuzzyTime: true}}}
  - &event {id: e, source: local:event_edit, createdAt: 2026-01-05 09:00:00, updatedAt: 2026-01-06 09:00:00}
  - &tick {call: events.set_checked, with: {id: e, checked: true}}
  - &untick {call: events.set_checked, with: {id: e, checked: false}}
  - &is-ticked {call: events.is_checked, with: {id: e}, expect: true}
  - &is-unticked {call: events.is_checked, with: {id: e}, expect: false}

cases:
  - id: title/lower-layers-lose-the-mentions
    clause: events.title-layers-agree
    description: colorTitle keeps the bold, and simpleTitle only the words
    call: events.create
    with: {event: {title: {fullTitle: *tagged}}}
    expect: !has {title: !has {fullTitle: !includes [home, dateMention], colorTitle: !matching '(?!.*(home|dateMention)).*"bold".*', simpleTitle: !matching 'Buy milk *'}}

  - id: title/edited-layer-wins
    clause: events.title-layers-agree
    description: layers that come back as they were read follow the one that changed
    steps:
      - {call: events.create, with: {event: {id: e, title: Buy milk}}, save: created}
      - call: events.update
        with: {id: e, changes: {title: {fullTitle: !ref created.title.fullTitle, colorTitle: *plain, simpleTitle: Buy milk}}}
        expect: !has {title: !has {fullTitle: !includes [Buy tea], simpleTitle: Buy tea}}
      - {call: events.update, with: {id: e, changes: {title: {simpleTitle: Buy rice}}, writer: sync}, expect: !has {title: !has {fullTitle: !includes [Buy rice], colorTitle: !includes [Buy rice]}}}

  - id: title/can-be-removed
    clause: events.title-layers-agree
    description: null removes a title, and so does emptying one layer
    steps:
      - {call: events.create, with: {event: {id: e, title: Buy milk}}, save: created}
      - {call: events.update, with: {id: e, changes: {title: null}}, expect: !has {title: !absent }}
      - {call: events.update, with: {id: e, changes: {title: !ref created.title}}}
      - {call: events.update, with: {id: e, changes: {title: {fullTitle: !ref created.title.fullTitle, colorTitle: ""}}}, should: {events.title-edits: !has {title: !absent }}}

  - id: title/survives-its-echo
    clause: events.title-edits
    description: the subject that sync sent comes back, and the formatting stays
    steps:
      - *create-tagged
      - {call: events.update, with: {id: e, changes: {title: {simpleTitle: !ref created.title.simpleTitle}}, writer: sync}, expect: !ref created}
      - {call: events.update, with: {id: e, changes: {title: {colorTitle: !ref created.title.colorTitle}}}, expect: !ref created}

  - id: title/stand-in-is-not-stored
    clause: events.title-edits
    description: the stand-in of an untitled note comes back, and the note stays untitled
    steps:
      - {call: events.create, with: {event: {id: e, eventlog: Thought}}, save: note}
      - {call: events.sync_title, with: {event: !ref note}, save: subject}
      - {call: events.update, with: {id: e, changes: {title: {simpleTitle: !ref subject}}, writer: sync}, expect: !has {title: !absent }}
      - {call: events.update, with: {id: e, changes: {title: !ref subject}}, expect: !has {title: !has {simpleTitle: !ref subject}}}

  - id: title/mentions-are-tags
    clause: events.title-tags
    description: a mention adds its tag and no time, and takes the tag with it
    steps:
      - *create-tagged
      - {call: events.get, with: {id: e}, expect: !has {tags: !unordered [own, home], startTime: !absent , timeSpec: !absent }}
      - {call: events.update, with: {id: e, changes: {title: {fullTitle: *plain}}, writer: plan}, expect: !has {tags: !includes [own]}, should: {events.title-edits: !has {tags: [own]}}}
      - {call: events.create, with: {event: {id: f}, writer: plan}}
      - {call: events.update, with: {id: f, changes: {title: {fullTitle: *tagged}}, writer: plan}, expect: !has {tags: [home], title: !has {colorTitle: !slate Buy milk}}}

  - id: title/removed-tag-loses-its-mention
    clause: events.title-edits
    description: the editor's tag picker reaches into the title
    steps:
      - *create-tagged
      - {call: events.update, with: {id: e, changes: {tags: [home]}}, expect: !has {title: !ref created.title}}
      - {call: events.update, with: {id: e, changes: {tags: []}, intent: user_clear}, expect: !has {tags: [], title: !has {fullTitle: !matching '(?!.*home).*milk.*dateMention.*'}}}

  - id: title/plain-edit-keeps-the-tags
    clause: events.title-tags
    description: neither the editor nor sync sees the mention, so neither removes it
    steps:
      - *create-tagged
      - {call: events.update, with: {id: e, changes: {title: {colorTitle: *plain}}}, expect: !has {tags: !includes [own], title: !has {fullTitle: !includes [Buy tea], simpleTitle: Buy tea}}, should: {events.title-edits: !has {tags: !unordered [own, home], title: !has {fullTitle: !includes [Buy tea, home], simpleTitle: Buy tea}}}, save: edited}
      - {call: events.update, with: {id: e, changes: {title: Buy rice}, writer: sync}, expect: !has {tags: !ref edited.tags}}
      - {call: events.update, with: {id: e, changes: {title: null}, writer: sync}, expect: !has {tags: !ref edited.tags}}

  - id: eventlog/html-keeps-its-lines
    clause: events.eventlog-conversion
    description: blocks and breaks end lines, entities are decoded, and styles are not text
    call: events.create
    with: {event: {eventlog: "<html><head><style>p{}</style></head><body>\n<div><p>a &amp;\n <i> b</i> </p></div>\n<p>&lt;周&gt;<br>&#x1F600;</p>z<script>x()</script></body></html>"}}
    expect: !has {eventlog: !has {plainText: !matching "a & b\n+<周>\n😀\n+z"}}

  - id: eventlog/html-keeps-its-marks
    clause: events.eventlog-conversion
    description: bold, a highlight and a link reach the Slate document
    call: events.create
    with: {event: {eventlog: 'See <b><span style="background-color: #FFFF00">this</span></b> <a href="https://example.com/a">page</a>'}}
    expect: !has {eventlog: !has {plainText: See this page, slateJson: !includes ['"bold"', '"backgroundColor"', '#FFFF00', 'https://example.com/a']}}

  - id: eventlog/mail-markup-reads-as-shown
    clause: events.eventlog-conversion
    description: lists, tables, preformatted text, blank lines and comments
    steps:
      - {call: events.create, with: {event: {eventlog: "<ul><li>a<ul><li>b</li></ul></li><li>c</li></ul>"}}, expect: !has {eventlog: !has {plainText: !matching '\W*a\n\W*b\n\W*c'}}}
      - {call: events.create, with: {event: {eventlog: "<table><tr><td>a</td><td>b</td></tr><tr><td>c</td></tr></table>"}}, expect: !has {eventlog: !has {plainText: !matching 'a\s+b\n+c'}}}
      - {call: events.create, with: {event: {eventlog: "<pre>a \n  b</pre>"}}, expect: !has {eventlog: !has {plainText: "a \n  b"}}}
      - {call: events.create, with: {event: {eventlog: "<p><br></p><p>a</p><p><br></p><p>b&nbsp;c</p>"}}, expect: !has {eventlog: !has {plainText: !matching '\n?a\n\n+b\sc'}}}
      - {call: events.create, with: {event: {eventlog: "<!--[if mso]><xml>x</xml><![endif]--><p class=MsoNormal>a<o:p></o:p></p>"}}, expect: !has {eventlog: !has {plainText: a}}}

  - id: eventlog/styles-are-marks
    clause: events.eventlog-conversion
    description: mail writes its formatting as styles
    call: events.create
    with: {event: {eventlog: '<span style="font-weight:700;font-style:italic;text-decoration:underline;color:red;background:yellow">a</span>'}}
    expect: !has {eventlog: !has {slateJson: !includes ['"bold"', '"italic"', '"underline"', '"red"', '"yellow"']}}

  - id: eventlog/blocks-and-links-come-back
    clause: events.eventlog-conversion
    description: a heading, a bullet and a link survive an edit in Slate, and a script link does not
    steps:
      - {call: events.create, with: {event: {eventlog: '<h2>Plan</h2><ul><li><a href="https://example.com/?a&amp;b">page</a></li></ul><a href="javascript:x()">trap</a>'}}, save: mail}
      - call: events.create
        with: {event: {eventlog: !ref mail.eventlog.slateJson}}
        expect: !has {eventlog: !has {html: !matching '(?s)(?!.*javascript).*<h2>Plan</h2>.*<li>.*href="https://example.com/\?a&amp;b".*page</a>.*trap.*'}}

  - id: eventlog/slate-gives-html
    clause: events.eventlog-forms
    description: Slate keeps its marks, and any HTML has them too
    call: events.create
    with: {event: {eventlog: '[{"type":"paragraph","children":[{"text":"a<b"},{"text":"c","bold":true,"backgroundColor":"#FFFF00"}]}]'}}
    expect: !has {eventlog: !has {slateJson: !includes ['"bold"', "#FFFF00"], html: !one-of [!absent , !matching '(?i)(?=.*(<b>|<strong>|font-weight))(?=.*#FFFF00).*']}}
    should: {events.eventlog-conversion: !has {eventlog: !has {plainText: a<bc, html: !matching '(?=.*a&lt;b)(?=.*(<b>|<strong>|font-weight))(?=.*#FFFF00).*'}}}

  - id: eventlog/brackets-are-not-markup
    clause: events.eventlog-conversion
    description: an address and a JSON list are text, and an empty document is none
    steps:
      - {call: events.create, with: {event: {eventlog: <li@example.com>}}, expect: !has {eventlog: !has {plainText: <li@example.com>}}}
      - {call: events.create, with: {event: {eventlog: "[1, 2]"}}, expect: !has {eventlog: !has {plainText: "[1, 2]"}}}
      - {call: events.create, with: {event: {eventlog: "[]"}}, expect: !has {description: !absent }}

  - id: eventlog/forms-follow-an-edit
    clause: events.eventlog-forms
    description: forms that come back as they were read are derived again
    steps:
      - {call: events.create, with: {event: {id: e, eventlog: {html: <p>Old</p>}}}, expect: !has {eventlog: !body Old}, should: {events.eventlog-conversion: !has {eventlog: !has {slateJson: !includes [Old]}}}}
      - {call: events.update, with: {id: e, changes: {eventlog: {slateJson: *plain, html: <p>Old</p>}}}, expect: !has {eventlog: !has {slateJson: !slate Buy tea}}, should: {events.eventlog-conversion: !has {eventlog: !has {plainText: Buy tea, html: !includes [Buy tea]}}}}
      - {call: events.update, with: {id: e, changes: {eventlog: '[{"type":"paragraph","children":[{"text":"周 😀"}]}]'}}, expect: !has {eventlog: !body 周 😀}}

  - id: description/follows-the-text
    clause: events.description-follows-eventlog
    description: it is derived on creation and on each edit, unless the write sets it
    steps:
      - {call: events.create, with: {event: {id: e, eventlog: <p>One</p>}}, expect: !has {description: !signed One}}
      - {call: events.update, with: {id: e, changes: {eventlog: Two}}, expect: !has {description: !signed Two}}
      - {call: events.update, with: {id: e, changes: {eventlog: null}}, expect: !has {description: !lacking Two}, should: {events.write-details: !has {description: !absent }}}
      - {call: events.update, with: {id: e, changes: {eventlog: Three, description: Mine}}, should: {events.write-details: !has {description: !includes [Mine]}}}
      - {call: events.update, with: {id: e, changes: {eventlog: <b>Three</b>}}, should: {events.write-details: !has {description: !includes [Mine]}}}

  - id: display-title/each-view-has-its-layer
    clause: events.display-title
    description: only Plan shows tags, and every view falls back to plain text
    steps:
      - {call: events.display_title, with: {view: plan, event: &layered {title: {fullTitle: *tagged, colorTitle: *plain, simpleTitle: S}}}, expect: *tagged}
      - {call: events.display_title, with: {view: timelog, event: *layered}, expect: *plain}
      - {call: events.display_title, with: {view: editor, event: *layered}, expect: *plain}
      - {call: events.display_title, with: {view: timecalendar, event: *layered}, expect: *plain}
      - {call: events.display_title, with: {view: library, event: *layered}, expect: *plain}
      - {call: events.display_title, with: {view: event-tree, event: *layered}, expect: *plain}
      - {call: events.display_title, with: {view: sky, event: *layered}, expect: *plain}
      - {call: events.display_title, with: {view: plan, event: {title: {simpleTitle: S}}}, expect: S}
      - {call: events.display_title, with: {view: plan, event: {title: {colorTitle: *plain, simpleTitle: S}}}, expect: *plain}
      - {call: events.display_title, with: {view: sky, event: {title: {colorTitle: "", simpleTitle: S}}}, expect: S}
      - {call: events.display_title, with: {view: timelog, event: {description: Body, eventlog: {plainText: Body}}}, expect: ""}

  - id: sync-title/is-plain-text
    clause: events.sync-title
    description: simpleTitle comes first, and there is always something to send
    steps:
      - {call: events.sync_title, with: {event: *layered}, expect: S}
      - {call: events.sync_title, with: {event: {title: {fullTitle: *tagged}}}, expect: &plain-text !matching '[^\[]+', should: {events.title-edits: !matching 'Buy milk *'}}
      - {call: events.sync_title, with: {event: {title: {colorTitle: *plain, simpleTitle: ""}}}, expect: *plain-text, should: {events.title-edits: Buy tea}}
      - {call: events.sync_title, with: {event: {title: {simpleTitle: !repeat [周, 200]}, description: Other}}, expect: !repeat [周, 200]}
      - {call: events.sync_title, with: {event: {eventlog: {slateJson: *plain}}}, expect: !matching '[^\[\n]+'}
      - {call: events.sync_title, with: {event: {description: "One\nTwo"}}, expect: !matching '.+'}
      - {call: events.sync_title, with: {event: {}}, expect: !matching '.+'}

  - id: time-intent/range-gives-the-block
    clause: events.time-intent
    description: the block is derived from the intent, and an edit of another field keeps both
    steps:
      - *create
      - *intend
      - {call: events.update, with: {id: e, changes: {reminder: 5}}}
      - {call: events.get, with: {id: e}, expect: !has {<<: *block, timeSpec: !has {rawText: morning}, displayHint: morning}}
      - {call: events.set_time, with: {id: e, time: {timeSpec: {resolved: *range}, <<: *block}}, expect: !has {<<: *block}}
      - {call: events.set_time, with: {id: e, time: {timeSpec: {resolved: *range}, endTime: 2026-01-12 09:00:00}}, should_error: INVALID_TIME}

  - id: time-intent/moment-gives-no-block
    clause: events.time-intent
    description: a note that is dated in the past gets an anchor only
    steps:
      - *create
      - {call: events.set_time, with: {id: e, time: {timeSpec: {resolved: 2025-12-01 20:00:00}}}, expect: !has {timeSpec: !has {resolved: 2025-12-01 20:00:00}, startTime: !absent , endTime: !absent }}

  - id: time-intent/new-time-replaces-the-old
    clause: events.time-intent
    description: a drag leaves no old wording, half a block is legal, and clearing leaves nothing
    steps:
      - *create
      - *intend
      - {call: events.set_time, with: {id: e, time: {endTime: 2026-01-12 09:00:00}}, expect: !has {startTime: !absent , endTime: 2026-01-12 09:00:00}, should: {events.intent-follows-block: !has {startTime: !absent , endTime: 2026-01-12 09:00:00, displayHint: !absent , isFuzzyTime: !absent }}}
      - {call: events.set_time, with: {id: e, time: {}}, expect: !has {endTime: !absent , timeSpec: !absent , isAllDay: !absent }}
      - {call: events.set_time, with: {id: e, time: {dueDateTime: 2026-01-12 09:00:00}}, should_error: FIELD_NOT_OWNED}

  - id: time-intent/follows-a-remote-move
    clause: events.intent-follows-block
    description: sync moves and then clears the block, and the old intent does not stay
    steps:
      - *create
      - *intend
      - call: events.update
        with: {id: e, changes: {startTime: 2026-01-12 15:00:00, endTime: 2026-01-12 16:00:00}, writer: sync}
        expect: !has {displayHint: !absent , timeSpec: !one-of [!absent , !has {resolved: {start: 2026-01-12 15:00:00, end: 2026-01-12 16:00:00}}]}
      - {call: events.update, with: {id: e, changes: {startTime: null, endTime: null}, writer: sync}, expect: !has {timeSpec: !absent }}

  - id: date-range/block-then-intent-then-a-day
    clause: events.date-range
    description: each source of a range in its turn
    steps:
      - {call: events.date_range, with: {event: {<<: [*event, *block], timeSpec: {resolved: 2026-01-20 09:00:00}}}, expect: *range}
      - {call: events.date_range, with: {event: {<<: *event, timeSpec: {resolved: *range}, dueDateTime: 2026-01-20 09:00:00}}, should: {events.intent-follows-block: *range}}
      - {call: events.date_range, with: {event: {<<: *event, endTime: 2026-01-11 10:00:00}}, should: {events.intent-follows-block: !has {end: 2026-01-11 10:00:00}}}
      - {call: events.date_range, with: {event: {<<: *event, dueDateTime: 2026-01-20 09:00:00}}, expect: !has {start: !matching '2026-01-(20|05) .*'}}
      - {call: events.date_range, with: {event: *event}, expect: {start: !matching '2026-01-05 .*', end: !matching '2026-01-05 .*'}}

  - id: check-in/completes-a-task
    clause: events.check-ins
    description: ticking and unticking append, and isCompleted follows
    steps:
      - {call: events.create, with: {event: {id: e, checkType: once}}}
      - *is-unticked
      - {<<: *tick, expect: !has {checked: [2026-01-10 08:00:00], isCompleted: true, unchecked: !absent }}
      - {call: clock.set, with: {now: 2026-01-10T00:00:01Z}}
      - {<<: *untick, expect: !has {checked: [2026-01-10 08:00:00], unchecked: [2026-01-10 08:00:01], isCompleted: false}}
      - *is-unticked
      - {call: clock.set, with: {now: 2026-01-10T00:00:02Z}}
      - {<<: *tick, expect: !has {checked: [2026-01-10 08:00:00, 2026-01-10 08:00:02], isCompleted: true}}
      - *is-ticked

  - id: check-in/leaves-an-activity
    clause: events.check-ins
    description: a tick is a block, and the task gets no time
    only_with: [events.list_activities]
    steps:
      - {call: events.create, with: {event: {id: e, checkType: once}}}
      - {<<: *tick, expect: !has {startTime: !absent }}
      - {call: events.list_activities, with: {hostEventId: e}, expect: [!has {type: checkin, startTime: 2026-01-10 08:00:00}]}

  - id: check-in/recurs
    clause: events.check-in-state
    description: a recurring task is never completed, and is ticked again the next day
    steps:
      - {call: events.create, with: {event: {id: e, checkType: recurring}}}
      - *tick
      - *untick
      - *is-unticked
      - *tick
      - *is-ticked
      - {call: clock.set, with: {now: 2026-01-10T16:00:00Z}}
      - {<<: *tick, expect: !has {checked: !includes [2026-01-10 08:00:00, 2026-01-11 00:00:00], isCompleted: !one-of [!absent , false]}}
      - *is-ticked

  - id: check-in/reads-either-record
    clause: events.check-in-state
    description: To Do completes a task without a check-in, and older tasks have only the lists
    steps:
      - {call: events.create, with: {event: {id: e, checkType: once, unchecked: [2026-01-08 08:00:00], checked: [2026-01-07 08:00:00, 2026-01-09 08:00:00]}}}
      - *is-ticked
      - {call: events.update, with: {id: e, changes: {isCompleted: false}, writer: sync}}
      - *is-unticked

  - id: check-in/needs-a-checkbox
    clause: events.refuses-bad-requests
    description: a note cannot be ticked
    steps: [*create, {<<: *tick, error: NOT_A_TASK}]

  - id: pickers/follow-the-fields
    clause: events.sync-pickers
    description: a calendar is offered for a whole block or a library event
    steps:
      - {call: events.sync_pickers, with: {event: *event}, expect: {calendar: false, todo: true, needsTime: false}}
      - {call: events.sync_pickers, with: {event: {<<: [*event, *block], calendarIds: [c]}}, expect: {calendar: true, todo: true, needsTime: false}}
      - {call: events.sync_pickers, with: {event: {<<: *event, startTime: 2026-01-11 09:00:00, calendarIds: [c]}}, expect: {calendar: false, todo: true, needsTime: true}}
      - {call: events.sync_pickers, with: {event: {<<: *event, source: local:library, calendarIds: [c]}}, expect: {calendar: true, todo: true, needsTime: false}}
      - {call: events.sync_pickers, with: {event: {<<: *event, source: local:library, endTime: 2026-01-11 09:00:00, calendarIds: [c]}}, expect: !has {calendar: true, needsTime: true}}
      - {call: events.sync_pickers, with: {event: {<<: [*event, *block], isAllDay: true, checkType: once}}, expect: {calendar: true, todo: true, needsTime: false}}
      - {call: events.sync_pickers, with: {event: {<<: *event, source: local:workspace, dueDateTime: 2026-01-11 09:00:00, calendarIds: []}}, expect: {calendar: false, todo: true, needsTime: false}}

  - id: eventlog/object-of-text-alone
    clause: events.tidy-input
    description: an eventlog that has only its plain text gets a Slate document
    call: events.create
    with: {event: {eventlog: {plainText: "a\r\nb"}}}
    expect: !has {eventlog: !has {slateJson: !includes ['"a"', '"b"']}}

  - id: eventlog/marks-come-back
    clause: events.eventlog-conversion
    description: tags and styles become marks that are set, and those become HTML again
    steps:
      - {call: events.create, with: {event: {eventlog: '<b>a</b><span style="FONT-STYLE:italic;color:red;background:blue">b</span><mark>c</mark><s>d</s><code>e</code>'}}, save: mail}
      - call: events.create
        with: {event: {eventlog: !ref mail.eventlog.slateJson}}
        expect: !has
          eventlog: !has
            plainText: abcde
            html: !matching '(?s)(?=.*(<b>|<strong>|font-weight))(?=.*(<i>|<em>|italic))(?=.*[";] ?color: ?red[;"])(?=.*[";] ?background-color: ?blue[;"])(?=.*(<mark|yellow|#[fF]{4}00))(?=.*(<s>|<del>|<strike>|line-through))(?=.*<code>).*'

  - id: eventlog/text-survives-its-html
    clause: events.eventlog-conversion
    description: the HTML of a document reads as that document's lines
    steps:
      - {call: events.create, with: {event: {eventlog: '[{"type":"paragraph","children":[{"text":"X a"},{"text":""},{"text":"\nbX","bold":true}]},{"type":"paragraph","children":[{"text":""}]},{"type":"paragraph","children":[{"text":"Xc"}]}]'}}, save: note}
      - {call: events.create, with: {event: {eventlog: !ref note.eventlog.html}}, expect: !has {eventlog: !has {plainText: !matching 'X a\nbX\n+Xc'}}}

  - id: eventlog/header-cells-and-nested-blocks
    clause: events.eventlog-conversion
    description: header cells stay apart, and a block inside a block adds no line
    steps:
      - {call: events.create, with: {event: {eventlog: "<table><tr><th>a</th><th>b</th></tr></table>"}}, expect: !has {eventlog: !has {plainText: !matching 'a\s+b'}}}
      - {call: events.create, with: {event: {eventlog: "<div><div>a </div></div><div><div>b</div></div>"}}, expect: !has {eventlog: !has {plainText: "a\nb"}}}

  - id: eventlog/link-inside-a-line
    clause: events.eventlog-conversion
    description: a link at either end of a line leaves it one line, and plain text is no link
    steps:
      - {call: events.create, with: {event: {eventlog: '<p><a href="https://example.com/a">a</a><a href="https://example.com/b">b</a></p>'}}, expect: !has {eventlog: !has {plainText: ab}}}
      - {call: events.create, with: {event: {eventlog: "<p>a</p>"}}, expect: !has {eventlog: !has {slateJson: !none-of [!includes [link]]}}}

  - id: eventlog/script-link-gives-no-html-link
    clause: events.eventlog-conversion
    description: a link that would run a script is only its text
    call: events.create
    with: {event: {eventlog: '[{"type":"paragraph","children":[{"text":""},{"type":"link","url":"javascript:x()","children":[{"text":"trap"}]},{"text":""}]}]'}}
    expect: !has {eventlog: !has {html: !matching '(?s)(?!.*javascript).*trap.*'}}

  - id: eventlog/half-an-emoji
    clause: events.tidy-input
    description: HTML that was cut inside an emoji keeps its other text
    call: events.normalize
    with: {event: {<<: *event, eventlog: !json '"<p>a\ud83d</p>"'}}
    expect: !has {eventlog: !has {slateJson: !matching '.*"a.*'}}

  - id: eventlog/can-be-removed
    clause: events.write-details
    description: the description goes with the text that it mirrored
    steps:
      - {call: events.create, with: {event: {id: e, eventlog: Agenda}}}
      - {call: events.update, with: {id: e, changes: {eventlog: 7}}, error: INVALID_FIELD}
      - {call: events.update, with: {id: e, changes: {eventlog: null}}, expect: !has {eventlog: !absent , description: !absent }}

  - id: eventlog/old-plain-text-is-replaced
    clause: events.eventlog-conversion
    description: an editor that sends back the plain text as it read it gets it derived again
    steps:
      - {call: events.create, with: {event: {id: e, eventlog: Old}}}
      - {call: events.update, with: {id: e, changes: {eventlog: {slateJson: *plain, plainText: Old}}}, expect: !has {eventlog: !has {plainText: Buy tea}}}

  - id: title/mention-of-a-chosen-tag
    clause: events.title-tags
    description: a tag that is both chosen and mentioned is there once
    call: events.create
    with: {event: {title: {fullTitle: *tagged}, tags: [home]}, writer: plan}
    expect: !has {tags: [home]}

  - id: title/last-mention-leaves-no-list
    clause: events.title-edits
    description: removing the only mention leaves no tags
    steps:
      - {call: events.create, with: {event: {id: e, title: {fullTitle: *tagged}}, writer: plan}, expect: !has {tags: [home]}}
      - {call: events.update, with: {id: e, changes: {title: {fullTitle: *plain}}, writer: plan}, expect: !has {tags: !absent }}

  - id: time-intent/follows-either-end
    clause: events.intent-follows-block
    description: moving one end leaves no words and no intent that name the old time
    steps:
      - *create
      - &fuzzy {call: events.set_time, with: {id: e, time: {timeSpec: {resolved: *range}, displayHint: morning, isFuzzyDate: true, isFuzzyTime: true, fuzzyTimeName: morning}}}
      - call: events.update
        with: {id: e, changes: {endTime: 2026-01-11 16:00:00}, writer: sync}
        expect: !has {<<: &no-words {displayHint: !absent , isFuzzyDate: !absent , isFuzzyTime: !absent , fuzzyTimeName: !absent }, timeSpec: !one-of [!absent , !has {resolved: {start: 2026-01-11 09:00:00, end: 2026-01-11 16:00:00}}]}
      - *fuzzy
      - call: events.update
        with: {id: e, changes: {startTime: 2026-01-11 05:00:00}, writer: sync}
        expect: !has {<<: *no-words, timeSpec: !one-of [!absent , !has {resolved: {start: 2026-01-11 05:00:00, end: 2026-01-11 10:00:00}}]}

  - id: check-in/equal-records-are-unticked
    clause: events.check-ins
    description: a task whose last tick was taken back is open
    steps:
      - {call: events.create, with: {event: {id: e, checkType: once, checked: [2026-01-07 08:00:00], unchecked: [2026-01-08 08:00:00]}}}
      - *is-unticked
      - {call: events.create, with: {event: {id: f, checkType: once, checked: [2026-01-07 08:00:00]}}}
      - {call: events.is_checked, with: {id: f}, expect: true}

  - id: check-in/recurring-stays-ticked-for-the-day
    clause: events.check-in-state
    description: an hour later it is still ticked
    steps:
      - {call: events.create, with: {event: {id: e, checkType: recurring}}}
      - *tick
      - {call: clock.set, with: {now: 2026-01-10T01:00:00Z}}
      - *is-ticked

  - id: eventlog/hidden-parts-of-a-body
    clause: events.eventlog-conversion
    description: a style, a template or a title inside the body is no text either
    call: events.create
    with: {event: {eventlog: "<p>a</p><style>p{}</style><title>T</title><template>x</template>"}}
    expect: !has {eventlog: !has {plainText: a}}

  - id: gate/takes-a-large-number
    clause: events.field-types
    description: a reminder of a week and a position that is a timestamp are ordinary values
    call: events.create
    with: {event: &large {reminder: 10080, position: 1768003200000}}
    expect: !has {<<: *large}

  - id: eventlog/underlining-comes-back
    clause: events.eventlog-conversion
    description: underlining carries over from HTML and back
    steps:
      - {call: events.create, with: {event: {eventlog: '<span style="text-decoration:underline">a</span>'}}, save: mail}
      - {call: events.create, with: {event: {eventlog: !ref mail.eventlog.slateJson}}, expect: !has {eventlog: !has {html: !matching '.*(<u>|<ins>|underline).*'}}}

  - id: check-in/quick-clicks
    clause: events.check-in-state
    description: a second tick changes nothing, and clicks within one second keep their order
    steps:
      - {call: events.create, with: {event: {id: e, checkType: once}}}
      - [*tick, *tick, *untick, *is-unticked]
      - {call: events.list_activities, with: {hostEventId: e}, expect: [!any ], optional: true}
      - {<<: *tick, expect: !has {checked: [2026-01-10 08:00:00, 2026-01-10 08:00:00]}}
      - *is-ticked

  - id: check-in/recurring-keeps-every-day
    clause: events.check-ins
    description: a recurring task that was unticked is ticked again on a later day, and both ticks stay
    steps:
      - {call: events.create, with: {event: {id: e, checkType: recurring}}}
      - [*tick, {call: clock.set, with: {now: 2026-01-10T01:00:00Z}}, *untick, {call: clock.set, with: {now: 2026-01-11T00:00:00Z}}]
      - {<<: *tick, expect: !has {checkType: recurring, checked: [2026-01-10 08:00:00, 2026-01-11 08:00:00], unchecked: [2026-01-10 09:00:00]}}
      - {call: events.list_activities, with: {hostEventId: e}, expect: !includes [!has {type: checkin, startTime: 2026-01-11 08:00:00}], optional: true}
