yaml: 1
