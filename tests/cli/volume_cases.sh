# shellcheck shell=bash
furl-sample volume knot.nrrd
furl-sample light-field balls.png

for codec in rle adaptive vq; do
    prints bytes furl encode "$codec" knot.nrrd -o knot.furl --bpp 0.5
    (($(wc -c <knot.furl) <= 128 * 128 * 128 / 16)) || fail "$codec is over its budget"
    prints '128 x 128 x 128' furl decode knot.furl -o cpu.nrrd
    prints OpenGL furl decode knot.furl -o gpu.nrrd --gpu
    same cpu.nrrd gpu.nrrd
    prints "furl_${codec}_fetch" furl shader "$codec"
done
prints bytes furl encode vq knot.nrrd -o again.furl --codebook knot.furl
prints bytes furl encode adaptive balls/ -o balls.furl
prints '256 x 256 x 5 x 5' furl decode balls.furl -o views.png
same balls/view_03_01.png views/view_03_01.png
prints bytes furl encode adaptive balls --grid 5x5 -o balls.furl --max-error 6
prints 'largest error [1-6]$' furl compare balls balls.furl
mkdir cameras
for view in {0..24}; do cp "balls/view_0$((view / 5))_0$((view % 5)).png" "cameras/cam$view.png"; done
prints bytes furl encode adaptive cameras --grid 5x5 -o cameras.furl
prints lossless furl compare cameras cameras.furl
prints lossless furl compare balls cameras.furl

# A volume keeps its place, also at a coarser level.
printf 'NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementSpacing = 2 4 8\nOffset = 10 20 30\n%s\n%s\nabcdefgh' \
    'TransformMatrix = 0 1 0 -1 0 0 0 0 1' 'ElementDataFile = LOCAL' >turned.mha
prints bytes furl encode rle turned.mha --mips -o turned.furl
prints CPU furl decode turned.furl -o turned.nrrd
prints '^space origin: \(10,20,30\)$' cat turned.nrrd
prints bytes furl encode rle turned.nrrd --mips -o turned.furl
prints CPU furl decode turned.furl --level 1 -o coarse.nrrd
prints '^space: left-posterior-superior$' cat coarse.nrrd
prints '^space directions: \(0,4,0\) \(-8,0,0\) \(0,0,16\)$' cat coarse.nrrd
prints '^space origin: \(8,21,34\)$' cat coarse.nrrd

head -c 100 knot.nrrd >cut_8x8x8_uint8.raw
printf 'NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementDataFile = absent.raw\n' >lost.mhd
furl-sample map balls/view_04_04.png
refuses 1 'takes 512 bytes, but there are 100' furl encode vq cut_8x8x8_uint8.raw -o none.furl
refuses 1 'absent.raw is missing' furl encode adaptive lost.mhd -o none.furl
refuses 1 'unequal size' furl encode adaptive balls -o none.furl
refuses 2 'does not apply to vq' furl encode vq knot.nrrd -o none.furl --max-error 2
