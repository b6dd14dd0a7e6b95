# The release 32cdcd6, as tests/shapes.py describes it. Do not edit.
simulate at a point:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [realization]
  coordinates: [G float64, a float64, beta float64, burn_in int64, even_drive float64, h float64, k float64,
    p_delta float64, p_gamma float64, p_lambda float64, realization int64 (realization), refractory_steps
      int64, root_drive float64, sites float64, start text, steps int64, strongest_drive float64, weakest_drive
      float64]
  variables: [F float64 (realization)]
simulate:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, realization]
  coordinates: [G float64, a float64, beta float64, burn_in int64, even_drive float64, h float64 (h),
    k float64, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization int64 (realization),
    refractory_steps int64, root_drive float64, sites float64, start text, steps int64, strongest_drive
      float64, weakest_drive float64]
  variables: [F float64 (h p_lambda realization)]
simulate on several trees:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, realization, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), h
      float64 (h), k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization
      int64 (realization), refractory_steps int64, root_drive float64 (tree), sites float64 (tree), start
      text, steps int64, strongest_drive float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [F float64 (tree h p_lambda realization)]
simulate by generation:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [cause, generation, h, p_lambda, realization]
  coordinates: [G float64, a float64, beta float64, burn_in int64, cause text (cause), driven float64
      (generation), even_drive float64, generation int64 (generation), h float64 (h), k float64, p_delta
      float64, p_gamma float64, p_lambda float64 (p_lambda), realization int64 (realization), refractory_steps
      int64, root_drive float64, site_count float64 (generation), sites float64, start text, steps int64,
    strongest_drive float64, weakest_drive float64]
  variables: [F float64 (h p_lambda realization), rate float64 (h p_lambda generation realization), onsets
      float64 (h p_lambda cause generation realization)]
simulate by site:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [cause, h, p_lambda, realization, site]
  coordinates: [G float64, a float64, beta float64, burn_in int64, cause text (cause), driven float64
      (site), even_drive float64, generation int32 (site), h float64 (h), k float64, p_delta float64,
    p_gamma float64, p_lambda float64 (p_lambda), realization int64 (realization), refractory_steps int64,
    root_drive float64, site int64 (site), sites float64, start text, steps int64, strongest_drive float64,
    weakest_drive float64]
  variables: [F float64 (h p_lambda realization), rate float64 (h p_lambda site realization), onsets float64
      (h p_lambda cause site realization)]
simulate with spikes:
  kind: simulation
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, realization, step]
  coordinates: [G float64, a float64, beta float64, burn_in int64, even_drive float64, h float64 (h),
    k float64, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), realization int64 (realization),
    refractory_steps int64, root_drive float64, sites float64, start text, step int64 (step), steps int64,
    strongest_drive float64, weakest_drive float64]
  variables: [F float64 (h p_lambda realization), spikes int8 (h p_lambda realization step)]
solve:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda]
  coordinates: [G float64, a float64, beta float64, even_drive float64, h float64 (h), k float64, order
      text, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive
      float64, sites float64, strongest_drive float64, weakest_drive float64]
  variables: [F float64 (h p_lambda)]
solve for several orders:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, order, p_lambda]
  coordinates: [G float64, a float64, beta float64, even_drive float64, h float64 (h), k float64, order
      text (order), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64,
    root_drive float64, sites float64, strongest_drive float64, weakest_drive float64]
  variables: [F float64 (h p_lambda order)]
solve by site:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [cause, h, p_lambda, site]
  coordinates: [G float64, a float64, beta float64, cause text (cause), driven float64 (site), even_drive
      float64, generation int32 (site), h float64 (h), k float64, order text, p_delta float64, p_gamma
      float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive float64, site int64 (site),
    sites float64, strongest_drive float64, weakest_drive float64]
  variables: [F float64 (h p_lambda), rate float64 (h p_lambda site), onsets float64 (h p_lambda cause
      site)]
solve by generation:
  kind: theory
  attributes: [format_version, kind, method, provenance]
  dimensions: [generation, h, p_lambda]
  coordinates: [G float64, a float64, beta float64, driven float64 (generation), even_drive float64, generation
      int64 (generation), h float64 (h), k float64, p_delta float64, p_gamma float64, p_lambda float64
      (p_lambda), refractory_steps int64, root_drive float64, site_count float64 (generation), sites float64,
    strongest_drive float64, weakest_drive float64]
  variables: [F float64 (h p_lambda), rate float64 (h p_lambda generation)]
record:
  kind: recording
  attributes: [format_version, kind, method, provenance]
  dimensions: [site, step]
  coordinates: [G float64, a float64, beta float64, burn_in int64, even_drive float64, generation int32
      (site), h float64, k float64, p_delta float64, p_gamma float64, p_lambda float64, refractory_steps
      int64, root_drive float64, site int64 (site), sites float64, start text, step int64 (step), steps
      int64, strongest_drive float64, weakest_drive float64]
  variables: [state int8 (step site)]
trials:
  kind: trials
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda, realization, step]
  coordinates: [G float64, a float64, beta float64, burn_in int64, envelope float64 (step), even_drive
      float64, h float64 (h), k float64, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda),
    realization int64 (realization), refractory_steps int64, root_drive float64, sites float64, start
      text, step int64 (step), steps int64, strongest_drive float64, weakest_drive float64]
  variables: [spikes int8 (h p_lambda realization step)]
trials with an envelope:
  kind: trials
  attributes: [format_version, kind, method, provenance]
  dimensions: [realization, step, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, envelope float64 (step), even_drive
      float64 (tree), h float64, k float64 (tree), p_delta float64, p_gamma float64, p_lambda float64,
    realization int64 (realization), refractory_steps int64, root_drive float64 (tree), sites float64
      (tree), start text, step int64 (step), steps int64, strongest_drive float64 (tree), tree text (tree),
    weakest_drive float64 (tree)]
  variables: [spikes int8 (tree realization step)]
avalanches:
  kind: avalanches
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, realization]
  coordinates: [G float64, beta float64, even_drive float64, k float64, p_delta float64, p_gamma float64,
    p_lambda float64 (p_lambda), realization int64 (realization), refractory_steps int64, root_drive float64,
    sites float64, start text, steps int64, strongest_drive float64, weakest_drive float64]
  variables: [spike_count int64 (p_lambda realization), lifetime float64 (p_lambda realization), reaches_root
      bool (p_lambda realization)]
avalanches from one site:
  kind: avalanches
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, realization, tree]
  coordinates: [G float64 (tree), beta float64, even_drive float64 (tree), k float64 (tree), p_delta float64,
    p_gamma float64, p_lambda float64 (p_lambda), realization int64 (realization), refractory_steps int64,
    root_drive float64 (tree), sites float64 (tree), start int64, steps int64, strongest_drive float64
      (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [spike_count int64 (tree p_lambda realization), lifetime float64 (tree p_lambda realization),
    reaches_root bool (tree p_lambda realization)]
survival:
  kind: survival
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, realization]
  coordinates: [G float64, beta float64, even_drive float64, k float64, p_delta float64, p_gamma float64,
    p_lambda float64 (p_lambda), realization int64 (realization), refractory_steps int64, root_drive float64,
    sites float64, start text, steps int64, strongest_drive float64, weakest_drive float64]
  variables: [lifetime float64 (p_lambda realization)]
read_responses:
  kind: responses
  attributes: [format_version, kind, provenance, reading]
  dimensions: [observation]
  coordinates: []
  variables: [stimulus float64 (observation), response float64 (observation)]
read_responses with groups:
  kind: responses
  attributes: [format_version, kind, provenance, reading]
  dimensions: [observation]
  coordinates: [group text (observation)]
  variables: [stimulus float64 (observation), response float64 (observation), error float64 (observation)]
dynamic_range of simulate:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda]
  coordinates: [G float64, a float64, beta float64, burn_in int64, even_drive float64, k float64, p_delta
      float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive float64,
    sites float64, start text, steps int64, strongest_drive float64, weakest_drive float64]
  variables: [delta float64 (p_lambda), h10 float64 (p_lambda), h90 float64 (p_lambda), F_min float64
      (p_lambda), F_max float64 (p_lambda), delta_error float64 (p_lambda)]
dynamic_range of simulate on several trees:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, tree]
  coordinates: [G float64 (tree), a float64, beta float64, burn_in int64, even_drive float64 (tree), k
      float64 (tree), p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps
      int64, root_drive float64 (tree), sites float64 (tree), start text, steps int64, strongest_drive
      float64 (tree), tree text (tree), weakest_drive float64 (tree)]
  variables: [delta float64 (tree p_lambda), h10 float64 (tree p_lambda), h90 float64 (tree p_lambda),
    F_min float64 (tree p_lambda), F_max float64 (tree p_lambda), delta_error float64 (tree p_lambda)]
dynamic_range of solve:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda]
  coordinates: [G float64, a float64, beta float64, even_drive float64, k float64, order text, p_delta
      float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive float64,
    sites float64, strongest_drive float64, weakest_drive float64]
  variables: [delta float64 (p_lambda), h10 float64 (p_lambda), h90 float64 (p_lambda), F_min float64
      (p_lambda), F_max float64 (p_lambda)]
dynamic_range by site:
  kind: dynamic_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, site]
  coordinates: [G float64, a float64, beta float64, burn_in int64, driven float64 (site), even_drive float64,
    generation int32 (site), k float64, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda),
    refractory_steps int64, root_drive float64, site int64 (site), sites float64, start text, steps int64,
    strongest_drive float64, weakest_drive float64]
  variables: [delta float64 (p_lambda site), h10 float64 (p_lambda site), h90 float64 (p_lambda site),
    F_min float64 (p_lambda site), F_max float64 (p_lambda site), delta_error float64 (p_lambda site)]
spike_statistics of simulate with spikes:
  kind: spike_statistics
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda]
  coordinates: [G float64, a float64, beta float64, burn_in int64, even_drive float64, h float64 (h),
    k float64, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64,
    root_drive float64, sites float64, start text, steps int64, strongest_drive float64, weakest_drive
      float64, window int64]
  variables: [rate float64 (h p_lambda), rate_error float64 (h p_lambda), fano float64 (h p_lambda), fano_error
      float64 (h p_lambda), cv float64 (h p_lambda), cv_error float64 (h p_lambda)]
readout_range of simulate with spikes:
  kind: readout_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, window]
  coordinates: [G float64, a float64, beta float64, burn_in int64, even_drive float64, k float64, p_delta
      float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive float64,
    sites float64, start text, steps int64, strongest_drive float64, weakest_drive float64, window int64
      (window)]
  variables: [delta float64 (p_lambda window), h_low float64 (p_lambda window), h_high float64 (p_lambda
      window), levels float64 (p_lambda window), delta_error float64 (p_lambda window)]
spike_statistics of trials:
  kind: spike_statistics
  attributes: [format_version, kind, method, provenance]
  dimensions: [h, p_lambda]
  coordinates: [G float64, a float64, beta float64, burn_in int64, even_drive float64, h float64 (h),
    k float64, p_delta float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64,
    root_drive float64, sites float64, start text, steps int64, strongest_drive float64, weakest_drive
      float64, window int64]
  variables: [rate float64 (h p_lambda), rate_error float64 (h p_lambda), fano float64 (h p_lambda), fano_error
      float64 (h p_lambda), cv float64 (h p_lambda), cv_error float64 (h p_lambda)]
readout_range of trials:
  kind: readout_range
  attributes: [format_version, kind, method, provenance]
  dimensions: [p_lambda, window]
  coordinates: [G float64, a float64, beta float64, burn_in int64, even_drive float64, k float64, p_delta
      float64, p_gamma float64, p_lambda float64 (p_lambda), refractory_steps int64, root_drive float64,
    sites float64, start text, steps int64, strongest_drive float64, weakest_drive float64, window int64
      (window)]
  variables: [delta float64 (p_lambda window), h_low float64 (p_lambda window), h_high float64 (p_lambda
      window), levels float64 (p_lambda window), delta_error float64 (p_lambda window)]
critical_coupling:
  kind: critical_coupling
  attributes: [format_version, kind, method, provenance]
  dimensions: []
  coordinates: [G float64, beta float64, even_drive float64, k float64, p_delta float64, p_gamma float64,
    refractory_steps int64, root_drive float64, sites float64, start text, steps int64, strongest_drive
      float64, weakest_drive float64]
  variables: [p_lambda_c float64, p_lambda_c_error float64]
fit:
  kind: fit
  attributes: [cautions, format_version, kind, method, model, provenance, reading]
  dimensions: [bound, curve_stimulus, observation, profile_p_lambda]
  coordinates: [a float64, beta float64, bound text (bound), curve_stimulus float64 (curve_stimulus),
    p_delta float64, p_gamma float64, profile_p_lambda float64 (profile_p_lambda), refractory_steps int64]
  variables: [p_lambda float64, G int64, h_scale float64, amplitude float64, baseline float64, delta float64,
    rmse float64, aic float64, hill_exponent float64, hill_half float64, hill_delta float64, hill_rmse
      float64, hill_aic float64, stimulus float64 (observation), response float64 (observation), residual
      float64 (observation), curve float64 (curve_stimulus), hill_curve float64 (curve_stimulus), profile
      float64 (profile_p_lambda), profile_limit float64, p_lambda_interval float64 (bound), G_interval
      float64 (bound), h_scale_interval float64 (bound), amplitude_interval float64 (bound), baseline_interval
      float64 (bound), delta_interval float64 (bound)]
fit on a cell:
  kind: fit
  attributes: [cautions, format_version, kind, method, model, provenance, reading]
  dimensions: [bound, curve_stimulus, observation, profile_p_lambda]
  coordinates: [a float64, beta float64, bound text (bound), curve_stimulus float64 (curve_stimulus),
    p_delta float64, p_gamma float64, profile_p_lambda float64 (profile_p_lambda), refractory_steps int64]
  variables: [p_lambda float64, G int64, h_scale float64, amplitude float64, baseline float64, delta float64,
    rmse float64, aic float64, hill_exponent float64, hill_half float64, hill_delta float64, hill_rmse
      float64, hill_aic float64, stimulus float64 (observation), response float64 (observation), residual
      float64 (observation), curve float64 (curve_stimulus), hill_curve float64 (curve_stimulus), profile
      float64 (profile_p_lambda), profile_limit float64, p_lambda_interval float64 (bound), G_interval
      float64 (bound), h_scale_interval float64 (bound), amplitude_interval float64 (bound), baseline_interval
      float64 (bound), delta_interval float64 (bound)]
'dendrowave fit --group: fit.csv':
  columns: [panel, method, stimulus, beta, a, p_gamma, refractory_steps, p_delta, group, p_lambda, quantity,
    value, error]
  rows: {all: 986, curve: 400, hill_curve: 400, response: 64, residual: 64, profile: 58}
'dendrowave fit --group: fit.nc':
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
      curve_point), profile float64 (group profile_point), profile_limit float64 (group), error float64
      (group observation), curve_stimulus float64 (group curve_point), profile_p_lambda float64 (group
      profile_point), p_lambda_interval float64 (group bound), G_interval float64 (group bound), h_scale_interval
      float64 (group bound), amplitude_interval float64 (group bound), baseline_interval float64 (group
      bound), delta_interval float64 (group bound), cautions text (group)]
'dendrowave fit --group: fit.pdf': exists
'dendrowave fit --group: fit.png': exists
'dendrowave fit --group: fit_parameters.csv':
  columns: [group, p_lambda, p_lambda_low, p_lambda_high, G, G_low, G_high, h_scale, h_scale_low, h_scale_high,
    amplitude, amplitude_low, amplitude_high, baseline, baseline_low, baseline_high, delta, delta_low,
    delta_high, rmse, aic, hill_exponent, hill_half, hill_delta, hill_rmse, hill_aic, cautions, observations,
    reading, model]
  rows: {all: 2}
