# What people wish of the picture, and the edits that grant it. docs/assistant.md explains the fields.

# What `auto` tends to choose. A change starts from here until a run has measured the real value.
usual:
  add_stars.strength: 1
  curves.contrast: 0
  denoise.amount: 0.7
  denoise.color_amount: 0.85
  deconvolve.amount: 0.5
  deconvolve.star_amount: 0.5
  hdr.amount: 0.3
  local_contrast.amount: 0.25
  reduce_stars.amount: 0.3
  remove_green.amount: 0.65
  saturation.amount: 1.2
  stretch.faint: 0.35
  stretch.subject: 0.8
  stretch.shadows: -2.8

wishes:
  brighter:
    ask: Make the picture brighter
    why: The stretch sets the brightness. It lifts the picture only as far as the noise allows.
    measures: [sky_level, subject_percent, disc_level]
    cures: [stretch_disc.gamma up, +stretch.background up, +tonal_balance.midtones up]
    about: [stretch.background, stretch.faint, stretch.subject, stretch_disc.gamma]
  darker:
    ask: Make the picture darker
    why: The stretch sets the brightness.
    measures: [sky_level, disc_level]
    cures: [stretch_disc.gamma down, stretch.background down, +tonal_balance.midtones down]
    about: [stretch.background, stretch.faint, stretch.subject, stretch_disc.gamma]
  sky_darker:
    ask: Darken the sky
    why: The stretch puts the empty sky a little above black, since a black sky cuts off the faintest nebula.
    measures: [sky_level, sky_black]
    cures:
      - stretch_disc.black up
      - stretch.background down, stretch.faint hold, stretch.subject hold
      - +tonal_balance.shadows down
  sky_brighter:
    ask: Lighten the sky
    why: The stretch sets how far above black the empty sky lies.
    measures: [sky_level, black_percent, sky_black]
    cures:
      - stretch_disc.black down
      - stretch.background up, stretch.faint hold, stretch.subject hold
      - +tonal_balance.shadows up
  subject_brighter:
    ask: Brighten the subject
    why: The stretch lifts the subject only as far as its noise allows.
    measures: [subject_percent, disc_level]
    cures:
      [stretch_disc.gamma up, "stretch.faint +0.08, stretch.subject +0.04", curves.contrast +0.3, stretch.background up]
    with_sky: [stretch_disc.gamma up, "stretch.faint +0.08, stretch.subject +0.04", +curves.contrast +0.3]
  subject_dimmer:
    ask: Dim the subject
    why: The stretch sets how bright the subject's faint and bright parts become.
    measures: [subject_percent, disc_level]
    cures: [stretch_disc.gamma down, "stretch.faint -0.06, stretch.subject -0.07", +curves.contrast -0.3]
  faint:
    ask: Bring out the faint parts
    why: Faint light shows only where it stands above the noise, so the stretch holds it back. More hours show more of it.
    measures: [subject_percent, eaten_percent, noise]
    cures: [stretch.faint +0.09, +tonal_balance.shadows up]
  contrast_more:
    ask: Give it more contrast
    why: A stretch that shows faint and bright parts together leaves little contrast between them.
    measures: [core_contrast, sky_level]
    cures: [stretch_disc.contrast up, stretch.shadows up, +curves.contrast +0.25]
  contrast_less:
    ask: Give it less contrast
    why: The stretch, and any curve after it, set the contrast.
    measures: [black_percent, white_percent]
    cures: [stretch_disc.contrast down, stretch.shadows down, +curves.contrast -0.25]
  core:
    ask: Recover the bright core
    why: A stretch for the faint parts flattens a bright core. What was not saturated in the frames can be brought back.
    measures: [core_contrast, white_percent, burnt_percent]
    night: [saturation]
    cures: [stretch_disc.peak -0.08, +hdr.amount +0.35, stretch.subject -0.08, +tonal_balance.highlights down]
  core_brighter:
    ask: Let the core shine more
    why: Recovering the highlights lowers a bright core, to keep its structure.
    measures: [core_contrast]
    cures: [hdr.amount -0.3, stretch.subject +0.06, +tonal_balance.highlights up]
  shadows_up: { ask: Lift the shadows, measures: [sky_level], cures: [+tonal_balance.shadows up] }
  shadows_down: { ask: Deepen the shadows, measures: [sky_level], cures: [+tonal_balance.shadows down] }
  midtones_up: { ask: Brighten the midtones, cures: [+tonal_balance.midtones up] }
  midtones_down: { ask: Darken the midtones, cures: [+tonal_balance.midtones down] }
  highlights_up: { ask: Brighten the highlights, measures: [white_percent], cures: [+tonal_balance.highlights up] }
  highlights_down: { ask: Darken the highlights, measures: [white_percent], cures: [+tonal_balance.highlights down] }
  structure_more:
    ask: Bring out the structure
    why: Dust lanes and filaments stand out with more contrast at their own size.
    cures: [wavelets.amount up, +local_contrast.amount +0.25]
  structure_less:
    ask: Ease the local contrast
    why: Local contrast and highlight recovery both raise structure.
    cures: [local_contrast.amount -0.15, hdr.amount -0.2, wavelets.amount down]
  overcooked:
    ask: Make it more natural
    why: Colour, local contrast, sharpening and smoothing each look artificial when they are strong.
    cures:
      - any saturation.amount -0.15, local_contrast.amount -0.12, denoise.amount -0.12, deconvolve.amount -0.15, wavelets.amount down, look.look reset
      - stretch.background down
  look_soft: { ask: Use the soft look, cures: [+look.look = soft, look.amount +0.3] }
  look_deep: { ask: Use the deep look, cures: [+look.look = deep, look.amount +0.3] }
  look_vivid: { ask: Use the vivid look, cures: [+look.look = vivid, look.amount +0.3, +saturation.amount up] }

  colour_more:
    ask: Make the colours richer
    why: Stretching pales colours, and faint light has little colour above its noise.
    cures: [+saturation.amount up]
  colour_less:
    ask: Make the colours paler
    why: The saturation step deepens the colours that the stretch has paled.
    cures: [+saturation.amount down]
  grey: { ask: Make it black and white, cures: ["+saturation.amount = 0, add_stars.color = 0"] }
  warmer:
    ask: Make it warmer
    why: The colours are balanced on the stars.
    measures: [cast]
    cures: [balance_disc.red_gain up, +warmth.amount up]
    about: [color_calibrate.red_gain, color_calibrate.blue_gain, balance_disc.red_gain, warmth.amount]
  cooler:
    ask: Make it cooler
    why: The colours are balanced on the stars.
    measures: [cast]
    cures: [balance_disc.blue_gain up, +warmth.amount down]
    about: [color_calibrate.red_gain, color_calibrate.blue_gain, balance_disc.blue_gain, warmth.amount]
  green_remove:
    ask: Remove the green
    why: A colour camera has twice as many green pixels, and almost nothing in the sky is green, so it is mostly cast and noise.
    measures: [star_green, cast, disc_green]
    cures: [+remove_green.amount = 1, +color_mixer.green_saturation -0.5]
  green_keep:
    ask: Keep the green
    why: Removing green also takes the true green of comets and the teal of oxygen.
    cures: [remove_green.amount = 0, +color_mixer.green_saturation up]
  cast:
    ask: Balance the colours
    why: Light pollution and the camera both tint a picture. The sky is made grey, and the stars tell what is white.
    measures: [cast, disc_green]
    cures:
      - +color_calibrate
      - +balance_disc
      - color_calibrate.method stars > catalogue, +solve, color_calibrate.red_gain reset, color_calibrate.blue_gain reset
      - any color_calibrate.red_gain reset, color_calibrate.blue_gain reset, warmth.amount reset, warmth.tint reset
      - any balance_disc.red_gain reset, balance_disc.blue_gain reset
    spent: The colours are balanced already. Where the picture could be solved, that is photometric, as with SPCC, and the step's card shows the fit.
    instead: [Make it warmer, Make it cooler, Remove the green, Remove more of the glow]
  colour_noise:
    ask: Remove the colour noise
    why: Each colour has only part of the light, and its noise shows as speckle once the colours are deepened.
    measures: [noise]
    cures: [+denoise.color_amount = 1, saturation.amount -0.15]
  hubble:
    ask: Give it the gold and blue look
    why: In the Hubble palette hydrogen is green. With the green taken out, it turns gold and oxygen blue.
    cures:
      - "any combine.palette is SHO, combine.natural_stars = true, +remove_green.amount = 1, +color_mixer.yellow_saturation +0.3, color_mixer.cyan_hue +20, color_mixer.green_hue -45"
      - "+color_mixer.red_hue +25, color_mixer.cyan_hue +20, color_mixer.cyan_saturation +0.3"
  hoo:
    ask: Use the HOO palette
    why: With hydrogen as red, and oxygen as green and blue, narrowband data comes close to natural colour.
    cures: [combine.palette = HOO]
    spent: That needs stacks of Ha and OIII that are not mapped so already.
  ha_luminance:
    ask: Use Ha as luminance
    why: Hydrogen is usually the cleanest line, so it can carry the detail while the others give the colour.
    cures: [combine.ha_luminance = 1]
    spent: That needs a stack of Ha beside other filters, and it must not be the luminance already.
  hargb:
    ask: Blend Ha into the colours
    why: The light of hydrogen, less the continuum, is added to the red.
    cures: ["combine.blend_lines = true, combine.palette reset", combine.ha_strength up]
    spent: That needs a stack of Ha beside stacks of red, green and blue. Add those frames first.
  stars_natural:
    ask: Give the stars natural colours
    why: A narrowband palette has too little green in its stars, which leaves them magenta.
    measures: [off_colour_percent, star_green]
    cures: [combine.natural_stars = true, add_stars.color -0.5, +color_mixer.magenta_saturation -0.5]

  stars_smaller:
    ask: Make the stars smaller
    why: Seeing, focus and guiding set the stars' width in the frames, and a stretch widens them further.
    measures: [star_fwhm_px]
    facts: seeing
    night: [focus_drift, wind, sampling]
    cures: [add_stars.strength -0.22, +reduce_stars.amount +0.25]
  stars_brighter:
    ask: Make the stars brighter
    why: The stars get a gentler stretch than the subject, and are dimmed where they crowd it.
    measures: [star_fwhm_px]
    cures: [reduce_stars.amount -0.25, add_stars.strength +0.3, +tonal_balance.highlights up]
  star_colour_more:
    ask: Give the stars more colour
    why: A stretch pales the stars, and those that were saturated in the frames have no colour left.
    night: [saturation]
    cures: [add_stars.color +0.45, stretch.keep_color +0.2, +saturation.amount up]
  star_halos:
    ask: Tone down the stars' halos
    why: Lenses and filters bring the colours to different sizes, and deeper colours show that as halos.
    measures: [colour_rings, off_colour_percent]
    cures: [add_stars.color -0.5, saturation.amount -0.2, +reduce_stars.amount +0.25]
  star_rings:
    ask: Remove the dark rings at the stars
    why: Sharpening and local contrast take light from around a star, which leaves a dark ring if they go too far.
    measures: [ringing, limb_ring]
    cures:
      - wavelets.protect_limb = 1
      - wavelets.amount down
      - deconvolve.amount -0.3
      - local_contrast.amount -0.15
      - reduce_stars.amount -0.2
    spent: No step sharpens this picture, so the rings are in the frames.
  star_collars:
    ask: Remove the speckled rings at the stars
    why: Denoising spares the stars, so grain can stay in a collar around each. It shows the more, the smoother the sky is.
    measures: [collars]
    cures: [denoise.method = learned, "denoise.amount -0.2, deconvolve.amount -0.15"]
  stars_round:
    ask: Round the stars
    why: Stars are drawn out by tracking, wind or the optics. Learned sharpening can round them a little.
    night: [trailing, wind, tilt, curvature]
    facts: seeing
    cures: ["+deconvolve.star_amount = 1, deconvolve.method = learned"]
    instead: [Leave out the trailed frames]
  stars_remove:
    ask: Remove the stars
    cures: [+add_stars.strength = 0]
    spent: The stars are left out already.
  stars_back:
    ask: Put the stars back
    cures: [add_stars.strength reset]
    spent: The stars are in the picture. They are set aside only while the subject is stretched.
  starless_work:
    ask: Work without the stars
    why: With the stars set aside, the subject can be stretched hard without bloating them.
    cures: [+add_stars]
    spent: The steps before Put the stars back work without the stars already.

  noise_less:
    ask: Reduce the noise
    why: Noise falls with the square root of the exposure time, and the stretch raises what is left. Denoising leaves a little grain, since none looks like plastic.
    measures: [noise, disc_noise]
    facts: integration
    cures: [wavelets.threshold up, +denoise, denoise.amount up, stretch.faint -0.05]
  plastic:
    ask: Smooth it less
    why: Strong denoising takes away the fine grain that the eye reads as detail.
    measures: [grain_percent]
    cures: [wavelets.threshold down, denoise.amount down]
    spent: Nothing smooths this picture.
  sharper:
    ask: Make it sharper
    why: Seeing and focus blur the frames. Sharpening undoes part of that, as far as the noise allows.
    measures: [star_fwhm_px, softness]
    facts: seeing
    night: [focus_drift]
    cures: [wavelets.amount up, +deconvolve.amount +0.25, +local_contrast.amount +0.2]
  softer:
    ask: Sharpen it less
    why: Sharpening raises noise and draws rings when it goes further than the signal allows.
    measures: [ringing, limb_ring]
    cures: [wavelets.amount down, deconvolve.amount -0.25, local_contrast.amount -0.15]
    spent: Nothing sharpens this picture.
  gradient:
    ask: Remove more of the glow
    why: Towns and the Moon light the sky unevenly. Only what is surely glow is taken, so that no nebula is lost.
    measures: [gradient, eaten_percent]
    cures:
      - +background
      - background.method glow > spline
      - background.method polynomial > spline, background.degree reset
      - background.method auto > spline, background.degree reset
      - background.smoothing -0.2
    instead: [Crop the edges]
  eaten:
    ask: Take less with the gradient
    why: A model of the glow that bends too freely follows the nebula, and takes it away.
    measures: [eaten_percent, gradient]
    cures:
      - background.method spline > glow, background.degree reset
      - background.method auto > glow, background.degree reset
      - background.method = polynomial, background.degree = 1
      - background.degree = 1
      - background off
    spent: No step removes a gradient from this picture.
  vignette:
    ask: Even out the dark corners
    why: Optics light the corners less than the middle. Flats correct that; without them it can only be estimated.
    measures: [gradient]
    night: [vignetting, flats]
    cures: [+background, "background.method = spline, background.correction = divide"]
    instead: [Crop the edges]
  trails:
    ask: Reject trails more strictly
    why: A trail lies in one frame only, so the stack rejects it where enough other frames disagree.
    cures:
      - stack.method mean > auto, stack.remove_trails = true
      - stack.remove_trails = true
      - stack.sigma down
    about: [stack.method, stack.remove_trails]
  hot_pixels:
    ask: Repair more hot pixels
    why: Hot pixels are found in the darks or the lights and replaced, and dithering lets the stack reject the rest.
    night: [darks, no_dither]
    cures: [calibrate.repair_defects = true, calibrate.defect_sigma down]
  fringes:
    ask: Align the colour channels
    why: The air bends blue light more than red, the more the lower the target stands.
    measures: [fringe_px]
    cures:
      - +align_channels
      - any align_channels.red_x reset, align_channels.red_y reset, align_channels.blue_x reset, align_channels.blue_y reset
      - add_stars.color -0.5
    spent: The channels are aligned by measurement. You can give a shift of your own, as in “set red shift y to 1.5”.
    instead: [How does it look?]

  mosaic:
    ask: Join the panels
    why: Panels that overlap and lie in one project are found by their stars, matched in brightness and joined.
    cures: [register.mosaic = always]
    spent: Every panel of this project that overlaps another is joined when it runs. Add any further panels to it.
  comet:
    ask: Hold the comet still
    why: A moving comet is stacked apart from the stars, so that both are sharp. Short exposures keep it from smearing in each.
    cures: [stack.comet = always]
    spent: The stack holds any moving object still. If it finds none, choose the Stack step and then Mark a comet, above the picture.
  crop_subject:
    ask: Crop to the subject
    cures: [+crop.fit_subject = true, crop.subject_margin -15]
  file_smaller:
    ask: Make the file smaller
    cures: [export.format = jpeg, export.quality -12]
