# The release 32cdcd6, as tests/shapes.py describes it. Do not edit.
config.yaml: exists
fits/curve/fit.csv:
  columns: [panel, method, stimulus, beta, a, p_gamma, refractory_steps, p_delta, group, p_lambda, quantity,
    value, error]
  rows: {all: 465, curve: 200, hill_curve: 200, profile: 49, response: 8, residual: 8}
fits/curve/fit.nc:
  kind: fits
  attributes: [format_version, kind, method, model, provenance, reading]
  dimensions: [bound, curve_point, group, observation, profile_point]
  coordinates: [a float64, beta float64, bound text (bound), group text (group), p_delta float64, p_gamma
      float64, refractory_steps int64]
  variables: [p_lambda float64 (group), G int64 (group), h_scale float64 (group), amplitude float64 (group),
    baseline float64 (group), delta float64 (group), rmse float64 (group), aic float64 (group), hill_exponent
      float64 (group), hill_half float64 (group), hill_delta float64 (group), hill_rmse float64 (group),
    hill_aic float64 (group), stimulus float64 (group observation), response float64 (group observation),
    residual float64 (group observation), curve float64 (group curve_point), hill_curve float64 (group
      curve_point), profile float64 (group profile_point), profile_limit float64 (group), curve_stimulus
      float64 (group curve_point), profile_p_lambda float64 (group profile_point), p_lambda_interval float64
      (group bound), G_interval float64 (group bound), h_scale_interval float64 (group bound), amplitude_interval
      float64 (group bound), baseline_interval float64 (group bound), delta_interval float64 (group bound),
    cautions text (group)]
fits/curve/fit.pdf: exists
fits/curve/fit.png: exists
fits/curve/fit_parameters.csv:
  columns: [group, p_lambda, p_lambda_low, p_lambda_high, G, G_low, G_high, h_scale, h_scale_low, h_scale_high,
    amplitude, amplitude_low, amplitude_high, baseline, baseline_low, baseline_high, delta, delta_low,
    delta_high, rmse, aic, hill_exponent, hill_half, hill_delta, hill_rmse, hill_aic, cautions, observations,
    reading, model]
  rows: {all: 1}
index.html: exists
