# What a channel blocker does to six mitral cells, beside a stimulus that is simply weaker. Both
# raise h50, but only the blocker narrows the range: see effects.csv and shifts.csv.
# The cells are fetched on the first run; olfactory_bulb.yaml says how to credit them. With your own:
#   trees: [{swc: cells}, {swc: cells, coupling: {all: [0.5, 0.75]}}]
paper: false

experiments:
  blocker:
    h: {from: 1e-6, to: 100, per_decade: 4}
    p_lambda: [0.5, 0.7, 0.9, 1]
    trees:
      - &cell1
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04063.CNG.swc
          sha256: 9eeeada0a41fa0af1fe13dac3afcb3dba55d0e857215d507e67c3625cc845401
      - &cell2
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04168.CNG.swc
          sha256: 181158bac17543075d01800f7e805bb5c461f29397abff53b7e45f4e4ffe6797
      - &cell3
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04208.CNG.swc
          sha256: 3ee6666a35b73c59babc67c2369c29dd7b1de32ca68290a2100ecd07cc8ce96d
      - &cell4
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04230.CNG.swc
          sha256: 6743fe8a40dddc408cee3a3a4e9bb150f2c138caa0cf9395535d1483e4f42fc0
      - &cell5
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04344.CNG.swc
          sha256: 6dd2607fbfafdc5d39b4738284c05eb84519fe20ae76a046fb6c60034a8b9582
      - &cell6
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04360.CNG.swc
          sha256: ad7b12c64252bf2d33a914e1744bbb2d03c1542e11a7f9ab3e1e7057bc69a595
      - {<<: *cell1, coupling: &block {all: [0.5, 0.75]}}
      - {<<: *cell2, coupling: *block}
      - {<<: *cell3, coupling: *block}
      - {<<: *cell4, coupling: *block}
      - {<<: *cell5, coupling: *block}
      - {<<: *cell6, coupling: *block}
      - {<<: *cell1, drive: &weaker {all: 0.25}}
      - {<<: *cell2, drive: *weaker}
      - {<<: *cell3, drive: *weaker}
      - {<<: *cell4, drive: *weaker}
      - {<<: *cell5, drive: *weaker}
      - {<<: *cell6, drive: *weaker}
