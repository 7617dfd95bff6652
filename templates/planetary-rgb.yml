title: Planetary – RGB
summary: One sharp colour picture from a colour video, or from three mono ones through red, green and blue filters.
suits: planetary-colour
steps:
  - module: calibrate
    parameters: { repair_defects: false }
  - module: rank_frames
    reason: The air blurs most frames, so each is measured to find the moments when it was steady.
  - module: lucky_stack
    reason: The air also bends each part of the picture its own way, so each part is aligned and stacked from its own sharpest frames.
  - module: combine
    reason: Each filter's video was stacked by itself, so the stacks are aligned and joined into one colour image.
  - module: crop
    reason: The subject drifts, which leaves the edges covered by fewer frames.
  - module: align_channels
    reason: The air bends blue light more than red, which gives the limb coloured fringes.
  - module: balance_disc
    reason: The camera and the air tint the picture, and there are no stars to find white from.
  - module: wavelets
    reason: The stack is soft but has little noise, so its fine detail can be raised a long way.
  - module: stretch_disc
    reason: A bright subject needs only a gentle curve, which keeps the sky black and burns nothing out.
  - module: export
    reason: Saves a picture to share. The linear stack is kept as FITS for further work.
