graph [
  node [ id 0 label "Lisbon" Latitude 38.72 Longitude -9.14 ]
  node [ id 1 label "Oslo" Latitude 59.91 Longitude 10.75 ]
  edge [ source 0 target 1 ]
]
