# What people ask for and Noxara cannot do: what the chat says, and the nearest things that it can.
live:
  ask: Can you stack live?
  text: Noxara cannot watch a folder yet. You can add the new frames at any time, as in “add the frames in ~/astro/tonight”, and run it again.
short_long:
  ask: Can you merge short and long exposures?
  text: Noxara cannot yet take a saturated core from the short exposures alone. It can bring back what the stretch has flattened.
  instead: [Recover the bright core]
banding:
  ask: Can you remove banding?
  text: Noxara cannot remove banding yet. Fresh darks or bias frames and large dithers make it weaker, and a darker sky hides some of it.
  instead: [Darken the sky]
spikes:
  ask: Can you add spikes?
  text: Noxara cannot add diffraction spikes or other effects. It shows only what your frames recorded.
  instead: [Make the stars brighter]
lettering:
  ask: Can you add text or a border?
  text: Noxara cannot put text, a watermark or a border on the picture. Export it, and add that in an image editor.
  instead: [Export it as TIFF, Write the acquisition details]
retouch:
  ask: Can you paint something out?
  text: Noxara cannot paint, clone or generate anything. You can crop it away, or export a TIFF and retouch that.
  instead: [Crop the edges, Export it as TIFF]
animation:
  ask: Can you make an animation?
  text: Noxara cannot make videos, animations, star trails or 3D views. It makes still pictures.
upload:
  ask: Can you post it for me?
  text: Noxara cannot post or send a picture. It can prepare a file for you to share.
  instead: [Make a copy for sharing, Write the acquisition details]
control:
  ask: Can you control my equipment?
  text: Noxara cannot control a telescope, mount or camera. It works on frames that have been taken.
delete_files:
  ask: Can you delete files?
  text: I cannot delete or rename files, and Noxara never writes to your raw frames. I can leave frames out of the stack, and a project is deleted from the list of projects.
planning:
  ask: Can you plan my night?
  text: Noxara cannot plan a night or advise on what to buy, and it knows nothing of the weather. It can tell what held this night back.
  instead: [How did the night go?]
science:
  ask: Can you do photometry?
  text: Noxara cannot make light curves or spectra, or search for new objects. The linear stack is kept as FITS for programs that can, and the Star table step lists the stars' light.
sky_facts:
  ask: Can you tell me about the object itself?
  text: I have no facts about the sky itself, such as distances or what an object is made of. I know your frames, and how to take and process them.
  facts: object
drop_time:
  text: I cannot choose frames by time, night, exposure or target. The Frames tab lists them with their times, and you can name a range, as in “leave out frames 40 to 55” or “drop the last 10 frames”.
  instead: [Leave out the cloudy frames, How did the night go?]
preset:
  ask: How do I save these settings?
  text: I cannot do that from the chat. **Change or save**, above the steps, saves this workflow as a template, and applies a saved one to any project.
correct:
  ask: How do I correct the project's details?
  text: I cannot do that from the chat. A project is renamed with the pencil in the list of projects. The target, the equipment and the frames' types are corrected in the form in which a project is made or frames are added.
viewer:
  ask: How do I look more closely?
  text: I cannot drive the viewer. Under the picture are **1:1** and the histogram, and **Compare with** above it lays another step beside it. The **Frames** tab blinks through the lights, and a step's card lets you draw its mask.
offtopic:
  text: I am not sure what you mean. I know this project and astrophotography, and only in English.
