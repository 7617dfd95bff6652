# What Noxara reads from a header. The first alias that holds a usable value gives the field.
#   type:    text, number or date
#   keep:    the cards are copied to processed images
#   unknown: values that programs write when they do not know
#   values:  each standard value with its other spellings; case, spaces and punctuation do not count
- name: type
  type: text
  aliases: [IMAGETYP, FRAMETYP, FRAME, OBSTYPE, CALFRAME, INTEGRAT]
  values:
    LIGHT: [Light Frame, Lights, Science, Object, Master Light, Integration]
    DARK: [Dark Frame, Darks, Master Dark]
    FLAT: [Flat Field, Flat Frame, Flats, Dome Flat, Sky Flat, Twilight Flat, Master Flat]
    BIAS: [Bias Frame, Zero, Offset, Master Bias, Master Offset]
    DARKFLAT: [Flat Dark, Dark Flat Frame, Flat Dark Frame, Master Dark Flat, Master Flat Dark]
- name: purpose
  type: text
  aliases: [IMAGETYP, FRAMETYP, FRAME, OBSTYPE, CALFRAME, INTEGRAT]
  values:
    MASTER:
      [
        Master Light,
        Integration,
        Master Dark,
        Master Flat,
        Master Bias,
        Master Offset,
        Master Dark Flat,
        Master Flat Dark,
      ]
    SETUP: [Focus, Auto Focus, Pointing, Plate Solve]
- { name: calibrated, type: text, aliases: [CALSTAT] }
- name: type_code
  type: text
  aliases: [PICTTYPE]
  values: { LIGHT: ["1"], BIAS: ["2"], DARK: ["3"], FLAT: ["4"] }
- { name: exposure, type: number, unit: s, aliases: [EXPTIME, EXPOSURE, EXP], keep: true }
- name: temperature
  type: number
  unit: °C
  aliases: [CCD-TEMP, CCD_TEMP, CCDTEMP, DET-TEMP, TEMPERAT, SET-TEMP]
  keep: true
- { name: gain, type: number, aliases: [GAIN, ISOSPEED], keep: true }
- { name: offset, type: number, aliases: [OFFSET, BLKLEVEL], keep: true }
- name: filter
  type: text
  aliases: [FILTER, FILT-1, FILTNAM]
  keep: true
  unknown: [None, No Filter, Unknown, N/A]
  values:
    L: [Lum, Luminance]
    R: [Red]
    G: [Green]
    B: [Blue]
    V: []
    Ha: [H, H-alpha, Hα, Hydrogen Alpha]
    Hb: [H-beta, Hβ]
    OIII: [O, O3]
    SII: [S, S2]
- { name: binning, type: number, aliases: [XBINNING, BINX, CCDXBIN, BINNING], keep: true }
- { name: binning_y, type: number, aliases: [YBINNING, BINY, CCDYBIN], keep: true }
- name: bayer
  type: text
  aliases: [BAYERPAT, COLORTYP, CFAIMAGE]
  values: { RGGB: [], BGGR: [], GRBG: [], GBRG: [], NONE: [Invalid] }
- { name: bayer_offset_x, type: number, unit: px, aliases: [XBAYROFF, BAYOFFX] }
- { name: bayer_offset_y, type: number, unit: px, aliases: [YBAYROFF, BAYOFFY] }
- { name: stack_count, type: number, aliases: [STACKCNT, NCOMBINE, NUMFRAME] }
- { name: date, type: date, aliases: [DATE-OBS, DATE-BEG, DATE-LOC], keep: true }
- { name: time, type: text, aliases: [TIME-OBS, UT], keep: true }
- { name: local_date, type: text, aliases: [DATE-LOC] }
- { name: longitude, type: number, unit: °, aliases: [SITELONG, LONG-OBS, OBSGEO-L] }
- { name: object, type: text, aliases: [OBJECT, OBJNAME], keep: true, unknown: [Unknown, None, No Target, N/A] }
- { name: right_ascension, type: text, aliases: [OBJCTRA, RA], keep: true }
- { name: declination, type: text, aliases: [OBJCTDEC, DEC], keep: true }
- { name: observer, type: text, aliases: [OBSERVER], keep: true }
- { name: camera, type: text, aliases: [INSTRUME, CAMERA], keep: true, unknown: [Unknown, None] }
- { name: telescope, type: text, aliases: [TELESCOP], keep: true, unknown: [Unknown, None] }
- { name: focal_length, type: number, unit: mm, aliases: [FOCALLEN], keep: true }
- { name: focal_ratio, type: number, aliases: [FOCRATIO], keep: true }
- { name: aperture, type: number, unit: mm, aliases: [APTDIA], keep: true }
- { name: pixel_width, type: number, unit: µm, aliases: [XPIXSZ, PIXSIZE1], keep: true }
- { name: pixel_height, type: number, unit: µm, aliases: [YPIXSZ, PIXSIZE2], keep: true }
