# Model-written conversations. Each names its project (new, finished or filters), and lists its turns as
# [message, every change that it should make]. docs/assistant.md explains the notation.

settings:
  - new:
      - ["Stack with sigma clipping", { stack.method: sigma_clip }]
  - new:
      - ["hey, could we maybe try the median this time, thanks", { stack.method: median }]
  - new:
      - ["drop sigma to 2", { stack.sigma: 2 }]
  - new:
      - ["stack without alignment", { register: "off" }]
  - new:
      - ["use winsorised", { stack.method: winsorized }]
  - new:
      - ["sigma cliping at 2.5 please", { stack.method: sigma_clip, stack.sigma: 2.5 }]
  - new:
      - ["medain", { stack.method: median }]
  - new:
      - ["turn off the strech", { stretch: "off" }]
      - ["turn it back on", { stretch: "on" }]
  - new:
      - [
          "Use kappa-sigma with 4 iterations and export as PNG",
          { stack.method: sigma_clip, stack.iterations: 4, export.format: png },
        ]
  - new:
      - ["There are satellite trails. Use sigma clipping to get rid of them", { stack.method: sigma_clip }]
  - new:
      - ["use the median for the darks", { calibrate.master_dark_method: median }]
  - new:
      - ["don't touch the stretch, just save it as a tiff", { export.format: tiff }]
  - new:
      - ["sigma should be 2.2", { stack.sigma: 2.2 }]
  - new:
      - ["Would you mind switching to the average?", { stack.method: mean }]
  - new:
      - [
          "turn off hot pixel removal and set the bayer pattern to GRBG",
          { calibrate.repair_defects: false, calibrate.bayer_pattern: GRBG },
        ]
  - new:
      - ["use median but don't run it yet", { stack.method: median }]
  - new:
      - ["use the median and run it", { stack.method: median, run: true }]
  - new:
      - ["cancel the run", { cancel: true }]

relative:
  - new:
      - ["too dark", { stretch.background: up }]
  - new:
      - ["it's way too bright", { stretch.background: down }]
  - new:
      - ["a bit brighter", { stretch.background: up }]
      - ["more", { stretch.background: up }]
      - ["too much", { stretch.background: down }]
  - new:
      - ["darker", { stretch.background: down }]
      - ["a bit more", { stretch.background: down }]
  - new:
      - ["double the iterations", { stack.iterations: 4 }]
  - new:
      - ["lower sigma by 0.5", { stack.sigma: 2.5 }]
  - new:
      - ["two more passes", { stack.iterations: 4 }]
  - new:
      - ["less stretch", { stretch.background: down }]
  - new:
      - ["make it brighter by 10%", { stretch.background: up }]
  - finished:
      - ["more contrast", { stretch.shadows: up }]
      - ["back to auto", { stretch.shadows: auto }]
  - new:
      - ["make the rejection stricter and the picture darker", { stack.sigma: down, stretch.background: down }]

follow-ups:
  - new:
      - ["set sigma to 2", { stack.sigma: 2 }]
      - ["what about 2.5", { stack.sigma: 2.5 }]
      - ["back to default", { stack.sigma: 3 }]
  - new:
      - ["use median", { stack.method: median }]
      - ["undo", { stack.method: auto }]
      - ["redo", { stack.method: median }]
  - new:
      - ["use median and export as png", { stack.method: median, export.format: png }]
      - ["undo that", { stack.method: auto, export.format: jpeg }]
  - new:
      - ["should I use the median?", {}]
      - ["yes", { stack.method: median }]
  - new:
      - ["should I use the median?", {}]
      - ["no", {}]
  - new:
      - ["make it gentler", {}]
      - ["the second one", { stretch.background: down }]
  - new:
      - ["change sigma", {}]
      - ["2.4", { stack.sigma: 2.4 }]
  - new:
      - ["what does sigma mean?", {}]
      - ["set it to 2", { stack.sigma: 2 }]
  - new:
      - ["use median", { stack.method: median }]
      - ["no, use the mean", { stack.method: mean }]
  - new:
      - ["sigma 2 and 5 iterations", { stack.sigma: 2, stack.iterations: 5 }]
      - ["reset the stack", { stack.sigma: 3, stack.iterations: 2 }]

steps and frames:
  - new:
      - ["remove the stretch", { stretch: absent }]
      - ["make it brighter", { stretch: "on" }]
  - new:
      - ["add another export as tiff", { export#2: "on", export#2.format: tiff }]
  - new:
      - ["move the export before the stretch", { order: calibrate register stack export stretch }]
  - finished:
      - ["leave out frame 3", { stack.exclude: light_003.fits }]
      - ["take frame 3 back", { stack.exclude: "" }]
  - finished:
      - ["drop frames 2 and 5", { stack.exclude: light_002.fits light_005.fits }]
  - finished:
      - ["which is the worst frame?", {}]
      - ["drop the worst frame", { stack.exclude: changed }]
  - new:
      - ["use light_004.fits as the reference", { register.reference: light_004.fits }]
  - filters:
      - ["use median for Ha only", { stack/Ha.method: median }]
  - filters:
      - ["use median", { stack/Ha.method: median, stack/OIII.method: median }]
      - ["undo", { stack/Ha.method: auto, stack/OIII.method: auto }]
  - filters:
      - ["remove the stretch", {}]
      - ["OIII", { stretch/OIII: absent }]
  - filters:
      - ["for O3, make it brighter", { stretch/OIII.background: up }]
      - ["more", { stretch/OIII.background: up }]

no change:
  - new:
      - ["it fits", {}]
  - new:
      - ["Don't use sigma clipping", {}]
  - new:
      - ["what if I removed the stretch", {}]
  - new:
      - ["If it were too dark I would use the median", {}]
  - new:
      - ["My friend said, use median", {}]
  - new:
      - ["I stacked with median last year", {}]
  - finished:
      - ["it's not too dark", {}]
  - finished:
      - ["don't drop frame 3", {}]
  - finished:
      - ["why was frame 3 dropped?", {}]
      - ["how long did it take?", {}]
      - ["why that method?", {}]
  - new:
      - ["are you ChatGPT?", {}]
      - ["what can you do", {}]
  - new:
      - ["set sigma to 400", {}]
  - new:
      - ["median or mean", {}]
  - new:
      - ["more", {}]
  - new:
      - ["do not undo that", {}]
  - finished:
      - ["looks great, thanks!", {}]
