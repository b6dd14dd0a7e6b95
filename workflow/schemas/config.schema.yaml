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
        - {$ref: '#/$defs/Input'}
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
      table: {$ref: '#/$defs/Input', description: 'A CSV, TSV or Excel file.'}
      tree:
        anyOf:
        - {$ref: '#/$defs/Trees'}
        - {type: 'null'}
        default: null
        description: 'In place of `G`: one tree, as in `trees`.'
    title: Fit
    type: object
  Input:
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
    title: Input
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
      table: {$ref: '#/$defs/Input', description: 'A CSV, TSV or Excel file.'}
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
    description: A stretch of an envelope. A plain number is one step at that level.
    properties:
      depth:
        anyOf:
        - {type: number}
        - {type: string}
        default: 1
        description: The sinusoid's amplitude over `level`.
      level:
        anyOf:
        - {type: number}
        - {type: string}
        description: The factor of `h`.
      period:
        anyOf:
        - anyOf:
          - {type: number}
          - {type: string}
          gt: 2
        - {type: 'null'}
        default: null
        description: Makes it a sinusoid of so many steps.
      steps:
        anyOf:
        - {type: number}
        - {type: string}
        description: Its length.
        ge: 1
        le: 10000000000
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
        - {$ref: '#/$defs/Input'}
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
    title: Trials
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
