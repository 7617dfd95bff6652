# Model-written entries on the craft. docs/assistant.md explains the fields.
lights:
  ask: What are light frames?
  text: >-
    Lights, also called subs or sub-exposures, are the ordinary pictures of your target; darks,
    flats and bias frames only record the faults of the equipment. "60 × 120 s" means sixty lights
    of two minutes each. Shoot them raw, at a fixed gain or ISO and exposure, and keep them all. A
    single light normally looks dark and grainy, with the target barely visible. What matters is
    that its stars are small and round, since the depth comes from stacking many.
  facts: integration

darks:
  ask: What are dark frames for?
  text: >-
    A dark records what the sensor produces without light: hot pixels, thermal signal and amp glow.
    Darks are averaged into a master, which is subtracted unscaled from each light. Cap the camera,
    keep out all stray light, and match the lights' exposure, gain or ISO, offset and temperature,
    within about 2 °C. Take 20 to 30; neither telescope nor focus matters. A cooled camera can do
    this by day, an uncooled one best straight after the session. Turn off long-exposure noise
    reduction, which spends half the night on darks.
  step: calibrate
  night: darks

flats:
  ask: What are flat frames, and how do I take them?
  text: >-
    A flat is a picture of even light, which records vignetting and dust shadows so that they can be
    divided out; darks, by contrast, subtract the sensor's own signal. Point at a dimmed panel or
    the twilight sky through a white T-shirt, without changing focus or camera angle. Expose to
    between a third and a half of full scale, or use aperture priority on a DSLR. Take 20 to 30 for
    each filter. Flats need bias frames or dark flats of their own, or they correct by the wrong
    amount.
  step: calibrate
  night: flats

bias:
  ask: What are bias frames for?
  text: >-
    A bias, or offset frame, records the baseline level and fixed pattern that the camera adds to
    every readout. Its main job is to take that level off the flats, so that they divide correctly;
    darks already contain it, along with the thermal signal. Cap the camera, use the lights' gain or
    ISO and offset, choose the shortest exposure, such as 1/4000 s, and take about 50. Temperature
    matters little. Some CMOS sensors are erratic at very short exposures, and do better with dark
    flats.
  step: calibrate
  night: darks

dark_flats:
  ask: What are dark flats?
  text: >-
    Dark flats, or flat darks, are darks that match your flats instead of your lights. They take the
    camera's baseline and any glow off the flats, and so replace bias frames: you need one kind or
    the other. Straight after the flats, switch off the panel, cap the telescope and take 20 to 30
    at the same exposure, gain, offset and temperature, with a set for each flat exposure. Prefer
    them when flats last several seconds, or with sensors such as the IMX294 whose very short
    exposures are unstable.
  step: calibrate
  night: flats

calibration_count:
  ask: How many calibration frames should I take?
  text: >-
    Take 20 to 30 darks, 20 to 30 flats for each filter, and either about 50 bias frames or 20 to 30
    dark flats. A master's noise falls with the square root of its count, so 25 frames leave a fifth
    of the noise of one, and beyond 50 the gain is slight. Fewer than about 10 darks can add visible
    noise, especially without dithering. You do not need as many as you have lights, and matching
    the settings matters more than the number.
  facts: integration
  step: calibrate

reuse_calibration:
  ask: Can I reuse calibration frames?
  text: >-
    Darks and bias frames keep for six to twelve months, for the same camera, gain, offset and, with
    darks, exposure and temperature. With a cooled camera, build a library of masters for the few
    settings you use; with an uncooled one, pick darks taken within a few degrees of the lights.
    Flats last only while the optical train is untouched, which can be weeks on a permanent rig.
    Retake them when you remove or rotate the camera, change a filter, or see that dust has moved.
  step: calibrate
  night: darks

stacking:
  ask: How does stacking work?
  text: >-
    Stacking, or integration, averages many aligned exposures pixel by pixel. The target is the same
    in each while the noise is random, so the noise falls with the square root of the count: 100
    frames are ten times cleaner than one. The stack is no brighter, but it bears a much harder
    stretch. Copies of one photo gain nothing. A sum and a mean are equivalent; a median resists
    outliers but is about 25% noisier. Frames are usually matched in brightness first, and weighted
    so that the better ones count more.
  facts: integration
  step: stack

rejection:
  ask: What is pixel rejection?
  text: >-
    Rejection compares each pixel across the aligned frames and leaves out values that disagree with
    the rest, such as satellites, aircraft and cosmic rays. The rest of each frame is still used, so
    a trail is rarely a reason to discard one. Sigma clipping drops values more than kappa standard
    deviations from the centre, usually about 3; a lower limit also discards good signal. As a
    guide, use percentile clipping below about 8 frames, sigma clipping or its sturdier Winsorised
    form above that, and linear fit or ESD from about 25.
  step: stack

registration:
  ask: What is registration?
  text: >-
    Registration means alignment. The sky shifts and turns a little between exposures, so software
    finds the stars in each frame, matches patterns such as triangles with a reference frame, and
    interpolates the frame into place to a fraction of a pixel. A shift and rotation usually
    suffice; wide lenses and mixed optics need distortion correction too. A few dozen stars are
    plenty. The reference should be sharp and well framed. Edges that only some frames cover come
    out ragged and noisy, and are cropped afterwards.
  step: register

linear:
  ask: What is linear data, and why stretch it?
  text: >-
    In linear data, pixel values are proportional to the light received. A nebula often lies in the
    lowest 1% of the range, so a fresh stack looks almost black. Stretching applies a curve, such as
    a midtone, arcsinh or hyperbolic one, that lifts faint light far more than bright light;
    ordinary cameras do this for every JPEG. A screen stretch, or STF, changes only the preview.
    Remove gradients, calibrate colour and deconvolve while the data is linear, and adjust contrast
    and saturation afterwards. Keep the linear stack.
  step: stretch

histogram:
  ask: How do I read a histogram?
  text: >-
    A histogram counts pixels by brightness, from the black point on the left to the white point on
    the right. In an astrophoto the hump is the sky, and the tail to its right is the target and
    stars. Anything piled against either edge is clipped and lost. On a DSLR's screen, aim for a
    hump a quarter to a third of the way across; in linear data it lies much further left. In a
    finished picture put it at 10 to 15%, with the red, green and blue humps together.
  step: stretch

snr:
  ask: What is signal-to-noise ratio?
  text: >-
    Signal-to-noise ratio, or SNR, is the target's light divided by the random variation around it.
    It decides how faint a feature you can show: about 3 is barely detectable, and above 10 begins
    to look clean. It grows with the square root of total exposure, or integration time, so twice
    the time gains 41% and twice the SNR takes four times as long. Bright targets need 1 to 3 hours,
    faint ones 10 or more. Darker skies, faster optics and suitable filters help; processing cannot
    add signal.
  facts: integration

noise_kinds:
  ask: What kinds of noise are there?
  text: >-
    Shot noise comes from the random arrival of photons, and equals the square root of their number;
    that of the sky usually dominates. Read noise is added at each readout, typically 1 to 3
    electrons. Thermal noise comes from dark current, which grows with heat and time. These are
    random, show as grain in brightness and colour, and average away with more exposure, but cannot
    be subtracted. Fixed-pattern noise, such as hot pixels and uneven sensitivity, repeats in every
    frame, and needs calibration and dithering instead.
  step: denoise

gain:
  ask: What do gain, ISO and offset do?
  text: >-
    Gain, or ISO, amplifies the signal and collects no extra light. Raising it lowers read noise,
    but stars saturate sooner, which costs dynamic range. At unity gain one electron makes one
    count, or ADU. A good choice is just where the sensor's high-conversion-gain mode starts, such
    as 100 on many ZWO cameras, or ISO 800 to 1600 on most DSLRs. Offset adds a small constant so
    that no pixel clips at zero, and the default is usually right. Keep both fixed, so that your
    darks match.
  facts: equipment
  night: saturation

cooling:
  ask: Why are astronomy cameras cooled?
  text: >-
    Heat creates dark current, which adds noise and hot pixels, and roughly halves for every 6 °C of
    cooling. A thermoelectric cooler takes the sensor up to about 35 °C below the air and holds it
    at a set point, so that darks match exactly. For modern CMOS sensors 0 to −10 °C is enough, and
    colder gains little. Choose a temperature that needs under 80% power, and cool and warm over a
    few minutes. Cooling does not reduce sky or read noise, and planets hardly need it.
  facts: equipment
  night: darks

sub_length:
  ask: How long should each exposure be?
  text: >-
    Expose until the sky's noise swamps the read noise, but stop before stars trail or many
    saturate. Beyond that point only total time matters, so 60 one-minute frames nearly equal 12
    five-minute ones. Typical lengths are 30 to 120 seconds for broadband in town, 120 to 300 under
    dark skies, and 180 to 600 for narrowband; faster optics need less. Alt-azimuth mounts manage 10
    to 30. On a fixed tripod, divide 200 to 300 by the focal length in millimetres; the old 500 rule
    is too generous for modern sensors.
  facts: integration
  night: short_exposure

dithering:
  ask: What is dithering?
  text: >-
    Dithering moves the telescope slightly, in a random direction, between exposures. Once the stars
    are aligned, the sensor's faults fall in different places and are averaged out or rejected. It
    prevents walking noise and makes drizzle possible, without blurring anything. Turn it on in your
    capture software: move about 10 pixels of the imaging camera every one to three frames, or every
    few minutes with short ones, and let the mount settle. Nudging a tracker by hand also works. It
    does not replace flats, or darks for amp glow.
  night: no_dither

drizzle:
  ask: What is drizzle?
  text: >-
    Drizzle, developed for Hubble's pictures, shrinks each pixel to a drop and lays it on a finer
    grid, using the small shifts between frames to recover detail that upscaling cannot. It helps
    only undersampled data, with stars under about 2 pixels wide, and needs some 30 or more
    well-dithered frames. At 2× the file is four times as large and each pixel noisier; 3× rarely
    pays. A drop size, or pixfrac, of 0.7 to 0.9 is usual. Bayer drizzle at 1× recovers colour
    without interpolation.
  step: stack
  night: sampling

binning:
  ask: What is binning?
  text: >-
    Binning merges neighbouring pixels. At 2×2, four become one: the signal-to-noise ratio per pixel
    doubles, the width and height in pixels halve, and the field of view stays the same. If stars
    are more than about 4 pixels wide, you lose almost no detail. CCDs bin before readout, which
    also saves read noise. CMOS cameras bin afterwards, so binning in processing is just as good and
    leaves you the choice. Bin colour data after debayering, and bin in the camera only to save
    space.
  facts: size
  step: crop
  night: sampling

sampling:
  ask: What are pixel scale and sampling?
  text: >-
    Pixel scale is how much sky one pixel covers, in arcseconds, each 1/3600 of a degree. It is 206
    times the pixel size in microns, divided by the focal length in millimetres. Stars should be 2
    to 3 pixels wide, so ordinary seeing suits 1 to 2 arcseconds per pixel. Coarser is undersampled:
    stars look blocky, which is acceptable for wide fields and which drizzle can help. Finer is
    oversampled: the light spreads over more pixels with no more detail, and binning helps.
  facts: size
  night: sampling

fwhm:
  ask: What are FWHM, HFR and eccentricity?
  text: >-
    FWHM, full width at half maximum, is a star's width at half its peak brightness; smaller is
    sharper. Seeing, focus, tracking and optics all contribute, and 2 to 3 arcseconds is good for an
    amateur telescope. HFR, half-flux radius, encloses half the star's light and is roughly half the
    FWHM; HFD is twice the HFR. Eccentricity measures elongation: 0 is a circle, under about 0.45
    looks round, and over 0.6 looks oval. Compare figures from one program only, and in arcseconds
    between different telescopes.
  facts: seeing
  step: list_stars

seeing:
  ask: What are seeing and transparency?
  text: >-
    Seeing is the steadiness of the air. Turbulence, from the jet stream down to warm roofs, makes
    stars twinkle and blurs detail: under 2 arcseconds is good, and over 4 poor. Transparency is the
    air's clarity, which haze, smoke and thin cloud reduce. The two often disagree, so use steady
    nights for planets and small galaxies, and clear, turbulent ones for faint wide fields. Both
    worsen near the horizon. Aim above 30 degrees, where you already look through twice as much air
    as overhead.
  facts: seeing

bayer:
  ask: What are the Bayer pattern and debayering?
  text: >-
    A one-shot colour (OSC) camera or DSLR has a tiny colour filter over each pixel. This Bayer
    pattern, or CFA, repeats one red, two green and one blue, in an order such as RGGB; green is
    doubled because the eye sees most detail in it. A raw frame therefore looks like a grey
    chequerboard. Debayering, or demosaicing, estimates each pixel's missing colours from its
    neighbours. Calibrate first and debayer second. The order is usually in the file's header, and a
    wrong one gives false colours or a grid.
  facts: equipment
  step: calibrate

mono_colour:
  ask: How do mono and colour cameras differ?
  text: >-
    A colour camera records red, green and blue at once, each pixel through its own filter. A mono
    camera uses every pixel for whichever filter is in front, and the colours are combined later.
    Mono gathers up to three times the light in luminance, uses four times as many pixels for Ha,
    and resolves slightly more. It also needs filters, a wheel and more flats. Colour is cheaper,
    simpler and gives a whole picture from a short night. Mono gains most in narrowband, especially
    from towns.
  facts: equipment

lrgb:
  ask: What is LRGB?
  text: >-
    LRGB is broadband imaging with a mono camera through four filters. Luminance passes all visible
    light and supplies brightness and detail; red, green and blue supply colour. The eye sees little
    detail in colour, so those three can be noisier or softer. Give luminance about half the time,
    and share the rest equally. Match its brightness to the colour image before combining, or the
    colours wash out. A synthetic luminance is a weighted sum of the other stacks. LRGB suits
    galaxies, clusters and reflection nebulae; HaLRGB adds hydrogen.
  step: combine

narrowband:
  ask: What is narrowband imaging?
  text: >-
    Glowing gas emits at particular wavelengths: hydrogen-alpha (Ha) at 656 nm, which is red, doubly
    ionised oxygen (OIII) at 501 nm, teal, and sulphur (SII) at 672 nm, deep red. A narrowband
    filter passes just 3 to 12 nm around one line, and blocks most skyglow and starlight; narrower
    gives more contrast. It suits emission nebulae, planetary nebulae and supernova remnants, even
    from cities, but does little for reflection nebulae or a galaxy's stars. Expose for 3 to 10
    minutes. Ha is usually strongest, so give the others more time.
  step: combine

palettes:
  ask: What are the SHO, HOO and Foraxx palettes?
  text: >-
    A palette says which narrowband image becomes red, green and blue. SHO, the Hubble palette, maps
    sulphur, hydrogen and oxygen in order of wavelength. It starts green, turns gold and blue as
    that is reduced, and leaves stars magenta because the weaker lines are boosted. HOO puts
    hydrogen in red and oxygen in green and blue, needs only two lines, and looks nearest to
    natural. Foraxx and other dynamic palettes vary the mix with each line's local strength. The
    structures are real; the colours are a choice.
  step: combine

dual_band:
  ask: What does a dual-band filter do?
  text: >-
    A dual-band filter, such as an L-eXtreme or a smart telescope's built-in one, passes
    hydrogen-alpha and OIII and blocks most other light. On a colour camera, hydrogen falls on the
    red pixels and oxygen on the green and blue, so the two can be separated and mixed. It works
    well on emission nebulae from towns, but dims galaxies and reflection nebulae and distorts star
    colours. Expose for 2 to 5 minutes if the mount allows. True SHO needs a second filter that
    passes sulphur, and unmodified DSLRs record little hydrogen.
  step: combine

light_pollution:
  ask: How does light pollution affect my pictures?
  text: >-
    Light pollution is artificial light scattered by the air. The Bortle scale runs from 1,
    pristine, to 9, inner city; a sky quality meter reads about 22 to 17 magnitudes per square
    arcsecond over that range. The glow can be subtracted but its noise remains, so each magnitude
    of brighter sky needs 2.5 times the exposure. One rural hour can equal ten or more in town.
    Broadband filters do little against white LEDs. From a city, use narrowband on emission nebulae,
    or choose clusters and bright galaxies high up.
  step: background

moonlight:
  ask: Can I take deep-sky pictures in moonlight?
  text: >-
    Yes, with the right target. Moonlight is scattered sunlight, so no filter removes it entirely,
    and a full Moon can brighten a dark sky twentyfold or more, adding noise and gradients. Keep
    galaxies, dust and reflection nebulae for the week either side of new Moon, or for after
    moonset. Under a bright Moon, shoot Ha, SII or star clusters, at least 60 degrees away from it.
    OIII suffers more, because the air scatters blue-green light more than red. A thin crescent
    hardly matters.
  night: moonrise

gradients:
  ask: What are gradients, and how are they removed?
  text: >-
    A gradient is a smooth change of brightness or colour across the sky, from towns, the Moon,
    twilight or natural airglow. Wide fields and low targets suffer most. It is added light, so
    flats do not remove it. Background extraction, as in DBE, ABE or GraXpert, estimates the empty
    sky with a smooth model and subtracts it; division is for vignetting. Crop ragged edges first,
    work on linear data, keep samples off nebulosity, and use the simplest model that works. If the
    model resembles your target, it is removing real signal.
  step: background

colour_calibration:
  ask: What is colour calibration, and are the colours real?
  text: >-
    Broadband colours are real, though too faint for the eye: hot stars are blue, cool ones orange,
    and hydrogen pinkish red. Sensor, filters and air distort them, so calibration makes the sky
    neutral and scales the channels against a white reference, such as a Sun-like star or an average
    spiral galaxy. Simple methods take the typical star as white. PCC compares stars with catalogue
    colours; SPCC uses Gaia spectra and your filters' response. Do it on linear data, after removing
    gradients. Saturation and narrowband palettes remain matters of taste.
  step: color_calibrate

green:
  ask: Why do people remove green?
  text: >-
    Stars shine across the spectrum, so even those that peak in green look white, and little else in
    the deep sky is green. A green cast usually comes from the camera, which is most sensitive
    there, or from airglow or noise. SCNR, subtractive chromatic noise reduction, limits green to
    the average of red and blue. It discards information, so calibrate the colour first and use only
    as much as needed. Go gently with comets, aurorae and oxygen-rich nebulae, whose green or teal
    is real.
  step: remove_green

deconvolution:
  ask: What is deconvolution?
  text: >-
    Air and optics spread each point of light into a blur, the point spread function or PSF, whose
    shape the stars reveal. Deconvolution estimates the image before that blur, whereas ordinary
    sharpening only raises contrast at edges. Richardson–Lucy does it by repeated refinement; tools
    such as BlurXTerminator use a trained network. It needs linear, well-sampled data with strong
    signal, and comes before denoising. Expect stars perhaps 20 to 40% narrower. Pushed too far, it
    makes dark rings and worm-like false detail, and it cannot rescue bad focus.
  facts: seeing
  step: deconvolve

denoising:
  ask: How does noise reduction work?
  text: >-
    Noise reduction smooths variation that looks random and tries to spare stars and edges.
    Classical methods judge by size and strength, often with wavelets; neural ones learn from
    examples, and those trained on everyday photos can invent texture. None adds signal, so more
    exposure is the only real cure. Denoise after deconvolution, either before stretching or lightly
    afterwards. Colour noise can be smoothed hard, but remove only about 50 to 80% of the brightness
    noise: some fine grain keeps faint detail and avoids a waxy look. Judge it at 100%.
  step: denoise

starless:
  ask: Why process without the stars?
  text: >-
    A stretch that reveals a faint nebula also bloats and whitens the stars. Star removal, as in
    StarNet or StarXTerminator, splits the image into a starless layer and the stars alone, usually
    just before or after stretching. You can then work the nebula hard, stretch the stars gently or
    replace them with RGB ones, and recombine with a screen blend. What lay behind each star is
    estimated, so check for blotches at bright stars and for missing small galaxies. Star reduction
    is the milder alternative, which only shrinks them.
  step: separate_stars

masks:
  ask: What is a mask?
  text: >-
    A mask is a greyscale stencil that controls where an adjustment acts: fully where it is white,
    not at all where it is black, and partly in between. Inverting it swaps the two. A luminance
    mask follows brightness, a range mask selects a band of it, a star mask the stars, and a colour
    mask one hue. Typical uses are to sharpen or saturate the bright subject, and to denoise the
    dark sky. Feather the mask by a few pixels or more, since hard edges leave visible seams.
  step: mask

hdr:
  ask: What is HDR in astrophotography?
  text: >-
    Dynamic range is the span from the faintest detail to the brightest. In targets such as Orion or
    Andromeda the core can be thousands of times brighter than the outskirts, so a strong stretch
    turns it white. HDR compression, such as HDRMT, lowers large bright areas and keeps the detail
    in them; too much looks flat and grey. It works only if the linear data still holds that detail.
    Pixels saturated in the camera are lost, and need shorter exposures, about 5 to 15 seconds,
    merged in as an HDR composition.
  step: hdr
  night: saturation

formats:
  ask: Which file formats and bit depths should I use?
  text: >-
    Capture in FITS or camera raw, such as CR2 or NEF, and planetary video in SER; JPEG discards
    faint signal. FITS is astronomy's standard, opened by programs such as Siril, with
    full-precision pixels and a header of capture details. XISF is PixInsight's equivalent. Eight
    bits hold 256 levels, which form bands when stretched; 16 bits hold 65,536, and 32-bit floating
    point suits stacks. Archive the raws and the linear stack, take a 16-bit TIFF to an editor, and
    share a JPEG or a lossless PNG.
  step: export

guiding:
  ask: What is autoguiding?
  text: >-
    Tracking follows the sky blindly; guiding corrects its errors, such as the gears' periodic error
    and slow drift. A second camera measures stars every 1 to 3 seconds, and software such as PHD2
    nudges the mount. It usually becomes worthwhile beyond about 300 mm of focal length or one to
    two minutes of exposure. Aim for an RMS error below your pixel scale; 0.5 to 1 arcsecond is
    good. A small guide scope suits short telescopes. Above about 1,000 mm, an off-axis guider
    avoids flexure between the two.
  night: trailing

polar_alignment:
  ask: What is polar alignment, and how do I do it?
  text: >-
    Polar alignment makes an equatorial mount's axis parallel to the Earth's, so that one motor can
    follow the stars. Errors cause drift and, even with guiding, slow field rotation. Set your
    latitude, face the pole, and refine with the altitude and azimuth bolts, using a polar scope or
    software. Polaris is about two-thirds of a degree from the true pole. If it is hidden, or you
    live in the south, use three-point or drift alignment. Within 5 arcminutes is enough when
    guiding; aim for 1 to 2 unguided.
  night: trailing

field_rotation:
  ask: What is field rotation?
  text: >-
    An alt-azimuth mount moves up, down and sideways, so it keeps the target centred while the sky
    slowly turns in the frame. This limits exposures to roughly 10 to 30 seconds. It is fastest near
    the zenith, and slowest in the east and west. Registration turns the frames back, but the
    corners are covered by fewer of them, and end up noisy or cropped. Leave room around the target.
    An equatorial mount, a wedge, as in a smart telescope's EQ mode, or a derotator prevents it;
    guiding does not.
  step: register

meridian_flip:
  ask: What is a meridian flip?
  text: >-
    The meridian is the north–south line overhead, where targets stand highest. Soon after crossing
    it, a German equatorial mount must swing the telescope to the other side of the pier, or it may
    hit the tripod. Capture software can flip, recentre and resume guiding in a few minutes; watch
    the cables the first time. Later frames are turned by 180 degrees, not mirrored, and
    registration handles that. The same flats still apply, because the camera has not moved on the
    telescope. Fork and alt-azimuth mounts need no flip.
  step: register

focusing:
  ask: How do I focus on stars?
  text: >-
    Do not trust the infinity mark. Magnify a fairly bright star in live view and make it as small
    as possible, or fit a Bahtinov mask and centre the middle spike between the other two, then
    remove the mask. A motor focuser measures star size at several positions and finds the bottom of
    the V-shaped curve. Tubes and lenses change as they cool, so refocus hourly, after a change of 1
    to 2 °C, and after changing filters. Fast optics are the least forgiving. Focus planets on their
    own detail.
  facts: seeing
  night: focus_drift

back_focus:
  ask: What are back focus, tilt and collimation?
  text: >-
    A flattener, reducer or coma corrector keeps the corners sharp only at its designed distance
    from the sensor: the back focus, often 55 mm. Add a third of any filter's thickness. Corner
    stars that point outwards usually mean too little distance, and stars that circle the centre too
    much; adjust by 0.5 mm at a time. If one side is worse, suspect a tilted sensor or a sagging
    focuser. Collimation is the alignment of the optics themselves: check a Newtonian each session,
    with a Cheshire, laser or defocused star.
  night: curvature

dew:
  ask: How do I prevent dew?
  text: >-
    Glass facing a clear sky radiates heat and cools below the air. Once it reaches the dew point it
    mists over, and stars dim and grow halos. Expect this above about 80% humidity on still nights.
    Fit a dew shield about one and a half times as long as the aperture, and run a heater strap just
    behind the front lens from dusk, on low power. Clear dew with gentle warm air, never by wiping,
    and let equipment dry before storing it. Frost inside a camera usually means spent desiccant.
  night: dew

amp_glow:
  ask: What is amp glow?
  text: >-
    Amp glow is a patch or starburst at the edge of long exposures, caused by faint infrared light
    and heat from the sensor's own circuits. It is normal in sensors such as the IMX183 and IMX294,
    and nearly absent from newer ones such as the IMX533 and IMX571. It grows with exposure, and
    cooling, flats and dithering do little for it. Darks remove it, leaving slight extra noise, if
    they match the lights' exposure, gain, offset and temperature. Do not scale them, since glow
    grows differently from dark current.
  step: calibrate
  night: darks

walking_noise:
  ask: What is walking noise?
  text: >-
    Walking noise looks like fine parallel streaks, or rain, across a stack's background. When the
    field drifts steadily over the sensor, through polar misalignment or flexure, aligning the stars
    drags the sensor's fixed pattern along the same path. Single frames do not show it, and uncooled
    cameras suffer most. More of the same frames will not cure it, and denoising mistakes it for
    detail. Prevent it by dithering 10 to 20 pixels every few frames. Well-matched darks, hot-pixel
    repair and stricter rejection reduce it in existing data.
  night: walking_noise

hot_pixels:
  ask: What are hot pixels?
  text: >-
    Hot pixels leak charge and read too bright; cold or dead ones read too dark. Every sensor has
    them, often thousands, and more show with heat, long exposures and age. Unlike stars they are
    one pixel wide, and unlike cosmic rays they stay in the same place. Debayering turns them into
    red, green or blue dots. They do not mean that the camera is faulty. Darks subtract most,
    cosmetic correction or a bad-pixel map replaces the rest from their neighbours, and dithering
    lets stacking reject any that remain.
  step: calibrate
  night: darks

vignetting:
  ask: What is vignetting?
  text: >-
    Vignetting is the fall in brightness towards the corners, because the optics, or a narrow filter
    or adapter, pass less light off the axis. A loss of 10 to 30% is common, and more with large
    sensors, reducers and fast lenses; stretching makes even a little obvious. It multiplies the
    light, so the proper cure is to divide by a flat. Lens profiles and gradient removal only
    approximate that, and the corners stay noisier in any case. Stopping a lens down one or two
    stops, or using wider filters, reduces it.
  step: calibrate
  night: vignetting

chromatic:
  ask: What causes coloured fringes and halos?
  text: >-
    Glass bends each colour differently, so a lens cannot focus them all together, and stars gain
    blue or purple rims. This chromatic aberration is strong in achromats, small in ED doublets and
    apochromatic triplets, and absent from mirrors. Stop a lens down one or two stops, focus
    carefully, and use a UV/IR-cut filter. Large discs around bright stars are instead reflections
    between the filter and sensor. Red and blue on opposite edges of a planet come from atmospheric
    dispersion, which aligning the colour channels largely corrects.

lucky_imaging:
  ask: What is lucky imaging?
  text: >-
    Lucky imaging films a planet, the Moon or the safely filtered Sun, and keeps the moments when
    the air was steadiest. Software ranks thousands of frames, aligns them at many points and stacks
    the best 5 to 30%, ready for sharpening. Use exposures of 5 to 15 milliseconds, a small capture
    area for speed, and a Barlow that gives a focal ratio about five times the pixel size in
    microns. Rotation limits a video to about 3 minutes on Jupiter and 5 on Mars or Saturn, unless
    you derotate it.
  step: lucky_stack

wavelets:
  ask: What are wavelets?
  text: >-
    Wavelets split an image into layers by size of detail, typically 1, 2, 4, 8 and 16 pixels, which
    you can strengthen or smooth separately, like the bands of a graphic equaliser. An unsharp mask
    works at just one size, and deconvolution models the blur itself. Planetary stacks respond well
    because they are soft but very clean. Raise the fine and middle layers gradually, remembering
    that the finest holds most of the noise. Back off when grain, or a bright rind and dark ring at
    the limb, appears.
  step: wavelets

f_ratio:
  ask: What do aperture, focal length and f-ratio mean?
  text: >-
    Aperture is the diameter of the lens or mirror, and sets how much light it gathers and the
    finest detail possible. Focal length sets the scale: 200 to 600 mm frames large nebulae, and
    1,000 mm or more suits small galaxies. The f-ratio is focal length divided by aperture, so 480
    mm over 80 mm is f/6. With the same camera, a fast f/4 gives each pixel four times the nebula
    light of a slow f/8. A reducer shortens the focal length. Fast optics demand more exact focus
    and spacing.
  facts: equipment

several_nights:
  ask: Can I combine several nights?
  text: >-
    Yes: deep-sky targets hardly change, so frames taken nights or years apart can be stacked. Keep
    the same gain, exposure, temperature and camera angle where you can, and plate solve to return
    to the same framing. Calibrate each night with darks and flats that match it, then register all
    the lights to one reference and stack them together, weighted by quality. That usually rejects
    outliers better than stacking the stacks. Different exposures or telescopes can be mixed too,
    but only the overlap gains. Keep a folder for each night.
  facts: integration
  step: stack

plate_solving:
  ask: What is plate solving?
  text: >-
    Plate solving matches the star patterns in a picture with a catalogue, to find its scale, angle
    and position in right ascension and declination, the sky's longitude and latitude. The name
    dates from glass plates. The solution, stored as WCS keywords, lets software centre a target,
    repeat a framing, label objects and calibrate colour. ASTAP solves offline in seconds, given a
    rough position and scale; Astrometry.net can solve blind. Failures usually come from a wrong
    focal length, poor focus or too few stars.

printing:
  ask: How do I prepare an astrophoto for printing?
  text: >-
    Allow 300 pixels per inch for close viewing, about 3,500 by 5,000 for A3; 150 is enough on a
    wall. Paper reflects light, so prints look darker and less vivid than a screen. Dim and
    calibrate your monitor, lift the midtones, and keep the sky near 10 to 15% instead of black.
    Send an sRGB TIFF or top-quality JPEG unless the lab asks otherwise, and soft-proof with its ICC
    profile. Gloss, lustre and metal give deeper blacks than matt or canvas. Order a small test
    print first.
  facts: size
  step: export
