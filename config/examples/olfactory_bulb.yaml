# Granule, mitral and tufted cells of the olfactory bulb, fetched on the first run.
# They come from JustasB/OlfactoryBulb (MIT licence), which took them from NeuroMorpho.Org and
# retyped some branches. Mitral and tufted cells: Fukunaga archive. Granule cells: PMID 26372002.
# If you publish on them, cite the original papers, RRID:SCR_002145, and Tecuatl, Ljungquist &
# Ascoli 2024 (doi:10.1096/fba.2024-00048).
# With cells of your own in a folder for each group, `trees: {swc: cells}` does the same.
paper: false

experiments:
  bulb:
    h: &rates {from: 1e-6, to: 10, per_decade: 4}
    p_lambda: {from: 0, to: 1, step: 0.1}
    trees:
      - &granule1
        group: granule
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/GCs/Caile-granule/done/133L1C2.CNG.swc
          sha256: 3a30ae2587ba863943b2d51a7740bb683507ceb2d0ae58fa4aac99171dabef60
      - &granule2
        group: granule
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/GCs/Caile-granule/done/133L1C3.CNG.swc
          sha256: 9e8e81d763754e9a75416de597b1566ed4109a0d39229538a55344fb5f466f65
      - &granule3
        group: granule
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/GCs/Caile-granule/done/133L1C7.CNG.swc
          sha256: 6b776634d59afcf3788a44207359c741af9227eec757f8e6045f9a053edfae3f
      - &granule4
        group: granule
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/GCs/Caile-granule/done/133L3C10.CNG.swc
          sha256: 407a9c76dbca1ac765ee77bf2f6ad824a3485ca32c1cc064357297d093c6d34b
      - &granule5
        group: granule
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/GCs/Caile-granule/done/135L1C4.CNG.swc
          sha256: 3b61b82aa4447313e83bc1fc5b65ea779cb57c557372a8392e8912652aa4f9ef
      - &granule6
        group: granule
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/GCs/Caile-granule/done/135L1C4bis.CNG.swc
          sha256: ea2d29cf07957a7486a001fa15a1bcc1150083219869b46a5f698ef9588f32c8
      - &granule7
        group: granule
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/GCs/Caile-granule/done/135L1C8.CNG.swc
          sha256: 3d9b7251529a99bbf5072f1a57f11e108eecac66e49b2e95ede2646d2b0e6e2f
      - &granule8
        group: granule
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/GCs/Caile-granule/done/135L2C5.CNG.swc
          sha256: 7a5df09430368837afea967079bdbcf336b76e4b95778dee44642ad8f167ae55
      - &mitral1
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04063.CNG.swc
          sha256: 9eeeada0a41fa0af1fe13dac3afcb3dba55d0e857215d507e67c3625cc845401
      - &mitral2
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04168.CNG.swc
          sha256: 181158bac17543075d01800f7e805bb5c461f29397abff53b7e45f4e4ffe6797
      - &mitral3
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04208.CNG.swc
          sha256: 3ee6666a35b73c59babc67c2369c29dd7b1de32ca68290a2100ecd07cc8ce96d
      - &mitral4
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04230.CNG.swc
          sha256: 6743fe8a40dddc408cee3a3a4e9bb150f2c138caa0cf9395535d1483e4f42fc0
      - &mitral5
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04344.CNG.swc
          sha256: 6dd2607fbfafdc5d39b4738284c05eb84519fe20ae76a046fb6c60034a8b9582
      - &mitral6
        group: mitral
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/MCs/fukunaga-done/done/IF04360.CNG.swc
          sha256: ad7b12c64252bf2d33a914e1744bbb2d03c1542e11a7f9ab3e1e7057bc69a595
      - &tufted1
        group: tufted
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/TCs/fukunaga/IF04155.CNG.swc
          sha256: 2b16fc530dc148ef7b1b24127cb4bdf34e07b6eda8d9e5e9f29583acb9e481e5
      - &tufted2
        group: tufted
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/TCs/fukunaga/IF04174.CNG.swc
          sha256: 00498e3bb4091c507528419e4af95cab89ee78012dbb2dc0090ceee1afd03ed9
      - &tufted3
        group: tufted
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/TCs/fukunaga/IF04189.CNG.swc
          sha256: 7afc7e937c6c58738d96a71b696905b4f61d2431201944f8d0dd7a38de64a840
      - &tufted4
        group: tufted
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/TCs/fukunaga/IF04191.CNG.swc
          sha256: 98f1aafffc2bd7811d0ccb4946132c520ded4ec60af7a4b841c50ef56169e99a
      - &tufted5
        group: tufted
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/TCs/fukunaga/IF04204.CNG.swc
          sha256: af029a460546d069eb69331835237d12690210bc8025b117552c5be28c4f2849
      - &tufted6
        group: tufted
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/TCs/fukunaga/IF04206.CNG.swc
          sha256: 63805bdb5f448d5cb298737d0331663238cb66fea0ba32b51c64c6a5e84f6a31
      - &tufted7
        group: tufted
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/TCs/fukunaga/IF04316.CNG.swc
          sha256: 2bf672d37e0b3c0a9f481f9253204c6a98372fdd32fb2a312b43430c8dd418f7
      - &tufted8
        group: tufted
        swc:
          url: https://raw.githubusercontent.com/JustasB/OlfactoryBulb/ab0d31f84e18d102956a6fec3196ab262fc08c39/morphology-data/TCs/fukunaga/IF04355.CNG.swc
          sha256: 9f2f193fa5d939dbd0b587227115f42fd73b1ee2bf7e56bcc93b7fbc4ad2e4b7

  # The same cells as their tips retract. With a folder: `trees: {swc: cells, trim: [0, 1, 2, 3]}`.
  trimming:
    h: *rates
    p_lambda: [0.3, 0.5, 0.7, 0.8, 0.9, 1]
    resolve: generation
    trees:
      - {<<: *granule1, trim: &trims [0, 1, 2, 3]}
      - {<<: *granule2, trim: *trims}
      - {<<: *granule3, trim: *trims}
      - {<<: *granule4, trim: *trims}
      - {<<: *granule5, trim: *trims}
      - {<<: *granule6, trim: *trims}
      - {<<: *granule7, trim: *trims}
      - {<<: *granule8, trim: *trims}
      - {<<: *mitral1, trim: *trims}
      - {<<: *mitral2, trim: *trims}
      - {<<: *mitral3, trim: *trims}
      - {<<: *mitral4, trim: *trims}
      - {<<: *mitral5, trim: *trims}
      - {<<: *mitral6, trim: *trims}
      - {<<: *tufted1, trim: *trims}
      - {<<: *tufted2, trim: *trims}
      - {<<: *tufted3, trim: *trims}
      - {<<: *tufted4, trim: *trims}
      - {<<: *tufted5, trim: *trims}
      - {<<: *tufted6, trim: *trims}
      - {<<: *tufted7, trim: *trims}
      - {<<: *tufted8, trim: *trims}

  # Size or arrangement? Each cell beside 10 random twins, with a site for each branchlet, and cut
  # into sites of 20 µm. With a folder, four entries do it, with `swc: cells` in place of `<<`.
  twins:
    h: *rates
    p_lambda: 0.9
    trees:
      - *granule1
      - {<<: *granule1, rewired: &twins 10}
      - {<<: *granule1, site_length: &length [20]}
      - {<<: *granule1, site_length: *length, rewired: *twins}
      - *granule2
      - {<<: *granule2, rewired: *twins}
      - {<<: *granule2, site_length: *length}
      - {<<: *granule2, site_length: *length, rewired: *twins}
      - *granule3
      - {<<: *granule3, rewired: *twins}
      - {<<: *granule3, site_length: *length}
      - {<<: *granule3, site_length: *length, rewired: *twins}
      - *granule4
      - {<<: *granule4, rewired: *twins}
      - {<<: *granule4, site_length: *length}
      - {<<: *granule4, site_length: *length, rewired: *twins}
      - *granule5
      - {<<: *granule5, rewired: *twins}
      - {<<: *granule5, site_length: *length}
      - {<<: *granule5, site_length: *length, rewired: *twins}
      - *granule6
      - {<<: *granule6, rewired: *twins}
      - {<<: *granule6, site_length: *length}
      - {<<: *granule6, site_length: *length, rewired: *twins}
      - *granule7
      - {<<: *granule7, rewired: *twins}
      - {<<: *granule7, site_length: *length}
      - {<<: *granule7, site_length: *length, rewired: *twins}
      - *granule8
      - {<<: *granule8, rewired: *twins}
      - {<<: *granule8, site_length: *length}
      - {<<: *granule8, site_length: *length, rewired: *twins}
      - *mitral1
      - {<<: *mitral1, rewired: *twins}
      - {<<: *mitral1, site_length: *length}
      - {<<: *mitral1, site_length: *length, rewired: *twins}
      - *mitral2
      - {<<: *mitral2, rewired: *twins}
      - {<<: *mitral2, site_length: *length}
      - {<<: *mitral2, site_length: *length, rewired: *twins}
      - *mitral3
      - {<<: *mitral3, rewired: *twins}
      - {<<: *mitral3, site_length: *length}
      - {<<: *mitral3, site_length: *length, rewired: *twins}
      - *mitral4
      - {<<: *mitral4, rewired: *twins}
      - {<<: *mitral4, site_length: *length}
      - {<<: *mitral4, site_length: *length, rewired: *twins}
      - *mitral5
      - {<<: *mitral5, rewired: *twins}
      - {<<: *mitral5, site_length: *length}
      - {<<: *mitral5, site_length: *length, rewired: *twins}
      - *mitral6
      - {<<: *mitral6, rewired: *twins}
      - {<<: *mitral6, site_length: *length}
      - {<<: *mitral6, site_length: *length, rewired: *twins}
      - *tufted1
      - {<<: *tufted1, rewired: *twins}
      - {<<: *tufted1, site_length: *length}
      - {<<: *tufted1, site_length: *length, rewired: *twins}
      - *tufted2
      - {<<: *tufted2, rewired: *twins}
      - {<<: *tufted2, site_length: *length}
      - {<<: *tufted2, site_length: *length, rewired: *twins}
      - *tufted3
      - {<<: *tufted3, rewired: *twins}
      - {<<: *tufted3, site_length: *length}
      - {<<: *tufted3, site_length: *length, rewired: *twins}
      - *tufted4
      - {<<: *tufted4, rewired: *twins}
      - {<<: *tufted4, site_length: *length}
      - {<<: *tufted4, site_length: *length, rewired: *twins}
      - *tufted5
      - {<<: *tufted5, rewired: *twins}
      - {<<: *tufted5, site_length: *length}
      - {<<: *tufted5, site_length: *length, rewired: *twins}
      - *tufted6
      - {<<: *tufted6, rewired: *twins}
      - {<<: *tufted6, site_length: *length}
      - {<<: *tufted6, site_length: *length, rewired: *twins}
      - *tufted7
      - {<<: *tufted7, rewired: *twins}
      - {<<: *tufted7, site_length: *length}
      - {<<: *tufted7, site_length: *length, rewired: *twins}
      - *tufted8
      - {<<: *tufted8, rewired: *twins}
      - {<<: *tufted8, site_length: *length}
      - {<<: *tufted8, site_length: *length, rewired: *twins}
