- id: normalize/moves-the-old-name
  clause: mycontract.normalize-keeps-the-name
  description: oldName becomes name
  call: mycontract.normalize
  with: {record: {id: r1, oldName: First}}
  expect: {id: r1, name: First}
