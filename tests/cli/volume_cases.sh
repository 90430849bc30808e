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

head -c 100 knot.nrrd >cut_8x8x8_uint8.raw
printf 'NDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementDataFile = absent.raw\n' >lost.mhd
furl-sample map balls/view_04_04.png
refuses 1 'takes 512 bytes, but there are 100' furl encode vq cut_8x8x8_uint8.raw -o none.furl
refuses 1 'absent.raw is missing' furl encode adaptive lost.mhd -o none.furl
refuses 1 'unequal size' furl encode adaptive balls -o none.furl
refuses 2 'does not apply to vq' furl encode vq knot.nrrd -o none.furl --max-error 2
