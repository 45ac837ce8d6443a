Creator "igraph version 1.0.0 Sun Dec 20 06:33:29 2026"
Version 1
graph
[
  directed 0
  node
  [
    id 0
    name "Ayr"
  ]
  node
  [
    id 1
    name "Köln"
  ]
  node
  [
    id 2
    name "O'Hare"
  ]
  node
  [
    id 3
    name "Bath"
  ]
  edge
  [
    source 1
    target 0
    weight 4
  ]
  edge
  [
    source 2
    target 0
    weight 20
  ]
  edge
  [
    source 2
    target 1
    weight 5.5
  ]
  edge
  [
    source 3
    target 2
    weight 1
  ]
]
