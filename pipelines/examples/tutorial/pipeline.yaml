# A synthetic town as an agency would hand it over. Its files hold three faults, which the manual's tutorial finds.

network: model.net
cost:                       # the model's delay functions, by Visum's link type
  - {function: bpr, parameters: {alpha: 0.4, beta: 4}, link_types: 1}
  - {function: bpr, parameters: {alpha: 0.6, beta: 4}, link_types: 2}
  - {function: bpr, parameters: {alpha: 0.7, beta: 4}, link_types: 3}
  - {function: bpr, parameters: {alpha: 0.8, beta: 4}}    # all other links
prior: am.mtx
counts:
  path: survey.csv
  columns: {from_node: Upstream, to_node: Downstream, count: AM peak}

objective: learned          # the counts decide how wrong the matrix, the roads and the counters are
stages:
  - cross_validate          # predict each fifth of the counts from the rest
  - warm_start              # assign the prior to equilibrium
  - lifted_newton           # estimate the matrix
  - calibrate_network       # correct the roads' times too, if the counts call for that
  - report: {matrix_formats: [visum]}
