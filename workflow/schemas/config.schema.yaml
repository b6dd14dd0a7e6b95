# Written by `make docs`, from the models that validate the config.
$defs:
  Avalanches:
    additionalProperties: false
    description: One spike in a resting tree, followed for up to `steps` steps, without
      a stimulus.
    properties:
      realizations:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 1
          le: 1000000000
        - {type: 'null'}
        default: null
        description: How many; default the experiment's own key, or 100,000.
      resolve: {default: root, description: '`generation` also counts the sites reached
          in each generation.', type: string}
      start:
        anyOf:
        - {type: integer}
        - {type: string}
        default: any
        description: The site of that spike; the root is 0. `any` draws it anew each
          time.
    title: Avalanches
    type: object
  Experiment:
    additionalProperties: false
    description: 'A sweep over every combination of its values, on each tree, by each
      method.


      Each of the first seven keys takes a number, a range, or a list of either.'
    properties:
      a:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        default: 0.0
        description: Growth rate of the stimulus with generation.
      avalanches:
        anyOf:
        - {$ref: '#/$defs/Avalanches'}
        - {type: 'null'}
        default: null
        description: See below.
      beta:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        default: 1.0
        description: Backward over forward transmission probability.
      burn_in:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 0
          le: 10000000000
        - {type: 'null'}
        default: null
        description: Overrides the top-level key.
      dynamic_range: {default: true, description: Whether to measure dynamic ranges.,
        type: boolean}
      frequency_response:
        anyOf:
        - {$ref: '#/$defs/FrequencyResponse'}
        - {type: 'null'}
        default: null
        description: See below.
      h:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        description: Stimulus rate, in kHz.
      memory:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 1
          le: 64
        - {type: 'null'}
        default: null
        description: Oldest age kept by `pair` (default 16) and `pair_cause` (40).
      methods:
        anyOf:
        - {type: string}
        - items: {type: string}
          type: array
        default: [simulation]
        description: Any of `simulation`, `1s`, `2s`, `ew`, `pair`, `pair_cause`;
          `[]` for none. `survival` and `avalanches` then need no `h`.
      order:
        anyOf:
        - {type: string}
        - items: {type: string}
          type: array
        default: [ABC]
        description: Priority orders for `ew`.
      p_delta:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        default: 1.0
        description: Probability that a spike ends.
      p_gamma:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        default: 0.5
        description: Probability of recovery.
      p_lambda:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        description: Probability of exciting the mother.
      readout:
        anyOf:
        - {$ref: '#/$defs/Readout'}
        - {type: 'null'}
        default: null
        description: See below.
      realizations:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 1
          le: 10000
        - {type: 'null'}
        default: null
        description: Overrides the top-level key.
      refractory_steps:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        default: 1
        description: Least time that a site stays refractory, in ms.
      resolve: {default: root, description: Places whose activity is measured. `generation`
          or `site` looks inside the tree too., type: string}
      show:
        anyOf:
        - {type: string}
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        description: The trees that plots by site or in time show, up to 4, by name.
      start: {default: rest, description: 'Initial condition. `rest`, or `random`
          where activity can last.', type: string}
      steps:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 1
          le: 10000000000
        - {type: 'null'}
        default: null
        description: Overrides the top-level key.
      survival: {default: false, description: 'Whether to find the coupling above
          which activity outlasts `steps`, from a random start and without a stimulus.',
        type: boolean}
      trees:
        anyOf:
        - {$ref: '#/$defs/Trees'}
        - items: {$ref: '#/$defs/Trees'}
          type: array
        description: See below.
      trials:
        anyOf:
        - {$ref: '#/$defs/Trials'}
        - {type: 'null'}
        default: null
        description: See below.
    title: Experiment
    type: object
  Figures:
    additionalProperties: false
    description: What figures show beyond their experiments.
    properties:
      cell:
        anyOf:
        - {$ref: '#/$defs/InputFile'}
        - {type: 'null'}
        default: null
        description: An SWC or ASC file to draw as Fig. 1a.
      responses:
        anyOf:
        - {$ref: '#/$defs/Measurements'}
        - {type: 'null'}
        default: null
        description: A table to overlay on Fig. 6d, with the first six keys of a fit.
      style:
        $ref: '#/$defs/Style'
        default: {colormap: viridis, dpi: 200, font_size: 8.0}
        description: See below.
    title: Figures
    type: object
  Fit:
    additionalProperties: false
    description: A fit of the model to each curve of a table.
    properties:
      G:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        - {type: 'null'}
        default: null
        description: A fixed size, or sizes to search; default 1 to 20.
      a:
        anyOf:
        - {type: number}
        - {type: string}
        default: 0.0
        description: Growth rate of the stimulus with generation.
      amplitude:
        anyOf:
        - {type: number}
        - {type: string}
        - {type: 'null'}
        default: null
        description: Likewise.
      baseline:
        anyOf:
        - {type: number}
        - {type: string}
        - {type: 'null'}
        default: null
        description: Likewise.
      beta:
        anyOf:
        - {type: number}
        - {type: string}
        default: 1.0
        description: Backward over forward transmission probability.
      error:
        anyOf:
        - {type: string}
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        description: The column of each one's errors.
      group:
        default: []
        description: Columns whose values tell the curves apart.
      h_scale:
        anyOf:
        - {type: number}
        - {type: string}
        - {type: 'null'}
        default: null
        description: Likewise.
      method: {default: automaton, description: 'Or `simulation`, or a theory.', type: string}
      p_gamma:
        anyOf:
        - {type: number}
        - {type: string}
        default: 0.5
        description: Probability of recovery.
      p_lambda:
        anyOf:
        - {type: number}
        - {type: string}
        - {type: 'null'}
        default: null
        description: A number holds it fixed.
      refractory_steps:
        anyOf:
        - {type: number}
        - {type: string}
        default: 1
        description: Least time that a site stays refractory, in ms.
      response:
        anyOf:
        - {type: string}
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        description: Likewise; several are replicates.
      scale:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: 'Of the stimulus column: `linear`, `log10`, `-log10` or `dB`.'
      shared:
        anyOf:
        - {type: string}
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        description: Fit the groups together, with one value of each of these parameters.
      sheet:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: A workbook's sheet, by name or number.
      stimulus:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: Its column; needless with two numeric ones.
      table: {$ref: '#/$defs/InputFile', description: 'A CSV, TSV or Excel file.'}
      tree:
        anyOf:
        - {$ref: '#/$defs/Trees'}
        - {type: 'null'}
        default: null
        description: 'In place of `G`: one tree, as in `trees`.'
    title: Fit
    type: object
  FrequencyResponse:
    additionalProperties: false
    description: 'The gain and lag of the root''s rate under a sinusoidal `h`. `h:
      0` is the weak limit.'
    properties:
      depth:
        anyOf:
        - {type: number}
        - {type: string}
        default: 0.5
        description: The sinusoid's amplitude over `h`.
      period:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        description: 'In steps of 1 ms, above 2: a number, list or range.'
      realizations:
        anyOf:
        - {type: number}
        - {type: string}
        default: 4096
        description: Trials at each period.
        ge: 1
        le: 1000000000
      steps:
        anyOf:
        - {type: number}
        - {type: string}
        default: 2500
        description: Measured in each trial, rounded up to whole periods.
        ge: 1
        le: 10000000000
    title: FrequencyResponse
    type: object
  InputFile:
    additionalProperties: false
    description: 'A file: a path, or `url` with `sha256`. A path is relative to the
      working folder.'
    properties:
      path:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: A local file. A plain string means this.
      sha256:
        anyOf:
        - {pattern: '^[0-9a-fA-F]{64}$', type: string}
        - {type: 'null'}
        default: null
        description: The checksum of the file at `url`.
      url:
        anyOf:
        - {pattern: '^https?://\S+$', type: string}
        - {type: 'null'}
        default: null
        description: An http(s) address.
    title: InputFile
    type: [object, string]
  Measurements:
    additionalProperties: false
    description: A table of measured responses.
    properties:
      error:
        anyOf:
        - {type: string}
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        description: The column of each one's errors.
      response:
        anyOf:
        - {type: string}
        - items: {type: string}
          type: array
        - {type: 'null'}
        default: null
        description: Likewise; several are replicates.
      scale:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: 'Of the stimulus column: `linear`, `log10`, `-log10` or `dB`.'
      sheet:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: A workbook's sheet, by name or number.
      stimulus:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: Its column; needless with two numeric ones.
      table: {$ref: '#/$defs/InputFile', description: 'A CSV, TSV or Excel file.'}
    title: Measurements
    type: object
  Range:
    additionalProperties: false
    description: Evenly spaced values, with `step` or `per_decade`. `to` is included
      if one lands on it.
    properties:
      from:
        anyOf:
        - {type: number}
        - {type: string}
        description: The first value.
      per_decade:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 1
          le: 10000
        - {type: 'null'}
        default: null
        description: The values per decade of a log range.
      step:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          gt: 0
        - {type: 'null'}
        default: null
        description: The spacing of a linear range.
      to:
        anyOf:
        - {type: number}
        - {type: string}
        description: The upper end.
    title: Range
    type: object
  Readout:
    additionalProperties: false
    description: What a count of the root's spikes tells apart. It uses `steps` and
      `realizations`.
    properties:
      error:
        anyOf:
        - {type: number}
        - {type: string}
        default: 0.1
        description: The chance of a wrong guess.
      window:
        anyOf:
        - {type: number}
        - items: {type: number}
          type: array
        default: [100]
        description: 'The steps in which spikes are counted: a number or a list.'
    title: Readout
    type: object
  Segment:
    additionalProperties: false
    description: 'A part of an envelope: `steps` at a `level`, or a `table`. A plain
      number is one step.'
    properties:
      column:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: The column of levels, if there are several.
      depth:
        anyOf:
        - {type: number}
        - {type: string}
        default: 1
        description: The sinusoid's amplitude over `level`.
      level:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 0
        - {type: 'null'}
        default: null
        description: The factor of `h`, or of `rate`.
      period:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          gt: 2
        - {type: 'null'}
        default: null
        description: Makes it a sinusoid of so many steps.
      sheet:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: A workbook's sheet, by name or number.
      steps:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 1
          le: 10000000000
        - {type: 'null'}
        default: null
        description: Its length.
      table:
        anyOf:
        - {$ref: '#/$defs/InputFile'}
        - {type: 'null'}
        default: null
        description: A CSV, TSV or Excel file of levels, one row a step. With a column
          of times from 0, each level holds until the next time, the last as long
          as the one before it, and each step takes the mean over its 1 ms.
      time:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: The column of times, unless its header says so.
      time_unit:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: '`s`, `ms` or `us`, unless the table gives it.'
    title: Segment
    type: object
  Style:
    additionalProperties: false
    description: The look of every figure.
    properties:
      colormap:
        default: viridis
        description: 'For families of curves: viridis, cividis, plasma or magma.'
        enum: [viridis, cividis, plasma, magma]
        type: string
      dpi:
        anyOf:
        - {type: number}
        - {type: string}
        default: 200
        description: The resolution of PNG files.
      font_size:
        anyOf:
        - {type: number}
        - {type: string}
        default: 8
        description: In points.
    title: Style
    type: object
  Trees:
    additionalProperties: false
    description: Cayley trees, or reconstructed cells.
    properties:
      G:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        - {type: 'null'}
        default: null
        description: 'Generations: a number, list or range; `inf` is the infinite
          tree. With `swc`, the generations to prune the cell to.'
      coupling:
        additionalProperties:
          anyOf:
          - {type: number}
          - {type: string}
          - {$ref: '#/$defs/Range'}
          - items:
              anyOf:
              - {type: number}
              - {type: string}
              - {$ref: '#/$defs/Range'}
            type: array
        default: {}
        description: Likewise, factors from 0 to 1 of the coupling to each site's
          mother.
        type: object
      distal:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        - {type: 'null'}
        default: null
        description: Sites that end beyond this distance from the soma are `distal`.
      drive:
        additionalProperties:
          anyOf:
          - {type: number}
          - {type: string}
          - {$ref: '#/$defs/Range'}
          - items:
              anyOf:
              - {type: number}
              - {type: string}
              - {$ref: '#/$defs/Range'}
            type: array
        default: {}
        description: Factors of the stimulus, for any of `all`, `soma`, `basal`, `apical`,
          `other`, `distal`, `tips`, each a number, list or range. The last that applies
          to a site counts, or else 1.
        type: object
      group:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: In `trees.csv` and plots; default the folder.
      k:
        anyOf:
        - {type: number}
        - {type: string}
        default: 2
        description: Daughters per site.
      name:
        anyOf:
        - {type: string}
        - {type: 'null'}
        default: null
        description: The label in datasets and plots; with a pattern or folder, its
          start.
      rewired:
        anyOf:
        - {type: number}
        - {type: string}
        default: 0
        description: How many random twins take the place of each tree.
      site_length:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        - {type: 'null'}
        default: null
        description: 'Cuts a cell''s branchlets into sites of this length: a number,
          list or range.'
      swc:
        anyOf:
        - {$ref: '#/$defs/InputFile'}
        - {type: 'null'}
        default: null
        description: An SWC or ASC file, in place of a Cayley tree. A pattern or a
          folder gives one tree for each file.
      trim:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        default: [0]
        description: 'How many times to remove every tip: a number, list or range.'
    title: Trees
    type: object
  TrialInput:
    additionalProperties: false
    description: 'Events that excite or inhibit some sites, on top of `h`.


      `rate`, `start`, `duration` and `delay` each take a number, or a list or range
      to sweep. An

      input with only a `rate` is steady, and acts in the burn-in too.'
    properties:
      delay:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        default: 0
        description: Steps by which each generation is later than the one before.
          A negative delay sweeps towards the soma.
      duration:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        - {type: 'null'}
        default: null
        description: In steps; default to the end.
      envelope:
        anyOf:
        - {$ref: '#/$defs/Segment'}
        - {type: number}
        - items:
            anyOf:
            - {$ref: '#/$defs/Segment'}
            - {type: number}
          type: array
        - {type: 'null'}
        default: null
        description: 'In place of `duration`: segments of factors of `rate`.'
      inhibits: {default: false, description: Whether an event keeps a site from firing.,
        type: boolean}
      rate:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        description: Events at each of these sites, in kHz; `inf` is certain.
      sites:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        description: Site numbers, or one of `soma`, `basal`, `apical`, `other`, `tips`,
          `all`, `longest_path`, `distal`. `distal` takes its distance from the entry
          of `trees`.
      start:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        - {type: 'null'}
        default: null
        description: The step at which it begins; default 0.
    title: TrialInput
    type: object
  Trials:
    additionalProperties: false
    description: Independent repeats of one stimulus in time, which keep the root's
      spikes.
    properties:
      envelope:
        anyOf:
        - {$ref: '#/$defs/Segment'}
        - {type: number}
        - items:
            anyOf:
            - {$ref: '#/$defs/Segment'}
            - {type: number}
          type: array
        - {type: 'null'}
        default: null
        description: Segments, one after the other. Without it, `h` is steady.
      inputs:
        anyOf:
        - additionalProperties: {$ref: '#/$defs/TrialInput'}
          type: object
        - {type: 'null'}
        default: null
        description: Inputs by name; see below.
      realizations:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 1
          le: 1000000000
        - {type: 'null'}
        default: null
        description: How many; default the experiment's own key, or 1,024.
      record:
        anyOf:
        - {type: number}
        - {type: string}
        - {$ref: '#/$defs/Range'}
        - items:
            anyOf:
            - {type: number}
            - {type: string}
            - {$ref: '#/$defs/Range'}
          type: array
        - {type: 'null'}
        default: null
        description: Sites whose spikes are kept too, given as for an input.
      steps:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 1
          le: 10000000000
        - {type: 'null'}
        default: null
        description: Without an envelope; default the experiment's own, or 1,000.
      window:
        anyOf:
        - {$ref: '#/$defs/Window'}
        - {type: 'null'}
        default: null
        description: Adds `evoked_response`; see below.
    title: Trials
    type: object
  Window:
    additionalProperties: false
    description: The steps in which the count, chance, latency and rise time of the
      response are measured.
    properties:
      first:
        anyOf:
        - {type: number}
        - {type: string}
        default: 0
        description: Its first step.
      stop:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          ge: 1
          le: 10000000000
        - {type: 'null'}
        default: null
        description: The step after its last; default the end.
    title: Window
    type: object
$schema: https://json-schema.org/draft/2020-12/schema
additionalProperties: false
description: The top level.
properties:
  burn_in:
    anyOf:
    - {type: number}
    - {type: string}
    default: 500
    description: Steps dropped at a run's start, in ms.
    ge: 0
    le: 10000000000
  experiments:
    additionalProperties:
      anyOf:
      - {$ref: '#/$defs/Experiment'}
      - {type: 'null'}
    default: {}
    description: Experiments by name.
    type: [object, 'null']
  figures:
    $ref: '#/$defs/Figures'
    default:
      cell: null
      responses: null
      style: {colormap: viridis, dpi: 200, font_size: 8.0}
    description: See below.
  fits:
    additionalProperties:
      anyOf:
      - {$ref: '#/$defs/Fit'}
      - {type: 'null'}
    default: {}
    description: Fits by name.
    type: [object, 'null']
  paper: {default: true, description: Whether to run the experiments named `paper_*`
      and build the paper's figures and verdicts from them., type: boolean}
  realizations:
    anyOf:
    - {type: number}
    - {type: string}
    default: 5
    description: Number of independent runs.
    ge: 1
    le: 10000
  seed:
    anyOf:
    - {type: number}
    - {type: string}
    default: 0
    description: Seed of the random numbers.
    ge: 0
    le: 9223372036854775807
  steps:
    anyOf:
    - {type: number}
    - {type: string}
    default: 10000
    description: Steps for which a run is followed, in ms. F is averaged over them.
    ge: 1
    le: 10000000000
title: Config
type: object
