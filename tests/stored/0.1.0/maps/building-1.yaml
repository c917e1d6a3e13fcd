image: "building-1.saved-043caac2c9e5.png"
resolution: 0.05
origin: [0, 0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
mode: trinary
