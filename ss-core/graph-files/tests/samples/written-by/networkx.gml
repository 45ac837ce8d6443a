graph [
  node [
    id 0
    label "Ayr"
  ]
  node [
    id 1
    label "K&#246;ln"
  ]
  node [
    id 2
    label "O'Hare"
  ]
  node [
    id 3
    label "Bath"
  ]
  edge [
    source 0
    target 1
    weight 4
  ]
  edge [
    source 0
    target 2
    weight 20
  ]
  edge [
    source 1
    target 2
    weight 5.5
  ]
  edge [
    source 2
    target 3
    weight 1
  ]
]
