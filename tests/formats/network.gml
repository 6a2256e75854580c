Creator "made up"
graph [
  label "three sites [and two joints]"
  node [ id 0 label "K&#246;ln" Longitude 6.96 Latitude 50.94 ]
  node [
    id 1
    label "Bonn"
    Longitude 7.1
    Latitude 50.73
    graphics [ x 5 y 6 ]
  ]
  node [ id 2 label "Bad Ems" ]
  node [ id 3 label "None" ]
  node [ id 4 label "None" ]
  edge [ source 0 target 1 LinkSpeedRaw 10000000000.0 ]
  edge [ source 0 target 1 id "e1" ]
  edge [ source 1 target 1 ]
  edge [ source 1 target 2 ]
  edge [ source 3 target 4 ]
]
