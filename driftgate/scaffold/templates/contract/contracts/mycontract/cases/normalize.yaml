- id: normalize/moves-the-old-name
  clause: mycontract.my-contract-old-name-retired
  description: oldName becomes name
  call: mycontract.normalize
  with: {record: {id: r1, oldName: First}}
  expect: {id: r1, name: First}
