image: "C:\maps\home.bmp"
resolution: 0.05
origin: [0, 0, -nan(ind)]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.25
keepout_mask: [stairs.yaml]
