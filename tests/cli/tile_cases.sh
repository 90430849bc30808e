# shellcheck shell=bash
furl-sample imagery large.png
furl-sample terrain large.tif
gdal_translate -q -srcwin 0 0 705 450 -a_ullr 1000 900 2410 0 -a_srs EPSG:2056 large.tif dem.tif
gdal_translate -q -srcwin 200 200 577 391 large.png photo.tif
gdal_translate -q -srcwin 0 0 300 450 dem.tif west.tif
gdal_translate -q -srcwin 300 0 405 450 dem.tif east.tif
gdalbuildvrt -q mosaic.vrt west.tif east.tif

# Lossless tiles give the source back, from any kind of source and through any window.
prints bytes furl encode height dem.tif -o whole.furl
prints bytes furl encode height mosaic.vrt --tile 64 -o tiled.furl
prints '11 x 8 tiles and 4 overviews' furl info tiled.furl
prints lossless furl compare dem.tif tiled.furl
prints '705 x 450' furl decode whole.furl -o whole_705x450_float32.raw
prints '705 x 450' furl decode tiled.furl -o tiled.raw
same whole_705x450_float32.raw tiled.raw
prints bytes furl encode height whole_705x450_float32.raw --resident --tile 100 -o raw.furl
prints '150 x 99' furl decode raw.furl --window 99,101,150,99 --gpu -o tiled.raw
prints '150 x 99' furl decode whole.furl --window 99,101,150,99 -o whole.raw
same whole.raw tiled.raw
prints '20 x 10' furl decode tiled.furl --level 1 --window 5,3,20,10 -o window.tif
prints 'Origin = \(1019\.0+,889\.0+\)' gdalinfo window.tif
[[ $(gdallocationinfo -valonly window.tif 2 1) == "$(gdallocationinfo -valonly dem.tif 14 8)" ]] || fail "an overview's height is not the source's"
prints '65 x 65' furl decode tiled.furl --image tiles/1/2/1 -o window.tif
prints 'Origin = \(1511\.0+,645\.0+\)' gdalinfo window.tif
prints '705 x 450' furl decode whole.furl --median 1 -o whole.raw
prints '705 x 450' furl decode tiled.furl --median 1 -o tiled.raw
same whole.raw tiled.raw

# Neighbours decode their common column alike.
prints bytes furl encode height dem.tif --tile 64 --max-error 3 -o tiled.furl
prints 'largest error (2\.[0-9]+|3)$' furl compare dem.tif tiled.furl
prints '1 x 65' furl decode tiled.furl --image tiles/1/2/1 --window 64,0,1,65 -o left.raw
prints '1 x 65' furl decode tiled.furl --image tiles/1/3/1 --window 0,0,1,65 -o right.raw
same left.raw right.raw

# An image's overview is its mip, where the size is even.
prints bytes furl encode rle large.png --mips -o whole.furl
prints bytes furl encode rle large.png --tile 96 -o tiled.furl
prints '256 x 256' furl decode whole.furl --level 2 -o whole.png
prints '256 x 256' furl decode tiled.furl --level 2 -o tiled.png
same whole.png tiled.png

# The recipe from the docs, word for word.
recipe=$(sed -n '/^parallel /,/^furl merge /p' "${here:?}/../../docs/tiled-files.md")
cp dem.tif planet.tif
prints bytes furl encode height planet.tif --tile 64 --max-error 1 -o single.furl
recipe=${recipe//512/64}
prints planet.furl bash -ec "$recipe"
same single.furl planet.furl
touch -d 2000-01-01 part-1.furl part-3.furl
rm part-2.furl planet.furl
refuses 1 'missing: 2/3$' furl merge part-*.furl -o planet.furl
prints planet.furl bash -ec "$recipe"
same single.furl planet.furl
[[ $(find part-*.furl -newer large.png) == part-2.furl ]] || fail "the recipe made a part again that was there"
cp part-1.furl again.furl
refuses 1 'part 1/3 is repeated: part-1.furl and again.furl' furl merge part-*.furl again.furl -o none.furl
prints bytes furl encode height planet.tif --tile 64 --max-error 2 --shard 2/3 -o other.furl
refuses 1 'other.furl: it was made with other options \(--max-error\)' furl merge part-1.furl other.furl part-3.furl -o none.furl
gdal_translate -q -scale 0 1 1 2 dem.tif planet.tif
prints bytes furl encode height planet.tif --tile 64 --max-error 1 --shard 2/3 -o other.furl
refuses 1 'other.furl: it was made with another input' furl merge part-1.furl other.furl part-3.furl -o none.furl
refuses 1 'is not a part' furl merge single.furl -o none.furl
refuses 1 'it is part 1/3' furl decode part-1.furl -o none.raw

prints bytes furl encode codebook photo.tif --tile 128 --bpp 3 --codebook-only -o book.furl
for codec in rle vq codebook; do
    shared=()
    [[ $codec != codebook ]] || shared=(--codebook book.furl)
    prints bytes furl encode "$codec" photo.tif --tile 128 --bpp 3 -o single.furl
    (($(wc -c <single.furl) <= 577 * 391 * 3 / 8)) || fail "$codec's tiles are over the budget"
    prints 'PSNR [23][0-9]' furl compare photo.tif single.furl
    for part in 1 2 3; do
        prints bytes furl encode "$codec" photo.tif --tile 128 --bpp 3 --shard "$part/3" --threads "$part" "${shared[@]}" -o "part-$part.furl"
    done
    prints bytes furl merge part-3.furl part-1.furl part-2.furl -o merged.furl
    same single.furl merged.furl
done

refuses 1 'does not lie within' furl decode single.furl --window 500,0,78,1 -o none.png
refuses 1 'overviews end at 3' furl decode single.furl --level 4 -o none.png
refuses 2 'must be even' furl encode rle photo.tif --tile 65 -o none.furl
refuses 2 'I from 1 to N' furl encode rle photo.tif --tile 64 --shard 0/3 -o none.furl
refuses 2 'share a public codebook' furl encode codebook photo.tif --tile 64 --shard 1/3 -o none.furl
refuses 2 'does not apply to adaptive' furl encode adaptive photo.tif --tile 64 -o none.furl

# The shader comes from the directory, so it needs no tile.
prints furl_codebook_tiles_texture furl shader --for single.furl
prints bytes furl encode rle large.png --tile 64 -o tiled.furl
furl shader --for tiled.furl >whole.glsl
{ head -c 32768 tiled.furl && head -c $(($(wc -c <tiled.furl) - 32768)) /dev/zero; } >hollow.furl
furl shader --for hollow.furl >hollow.glsl
same whole.glsl hollow.glsl
prints furl_vq_tiles_fetch furl shader vq tiles

# An island on a huge canvas costs about what the island does, and lies where GDAL has it.
gdal_translate -q -a_nodata -9999 dem.tif island.tif
gdalbuildvrt -q -te -60000 -70000 71074 61074 canvas.vrt island.tif
prints bytes furl encode height island.tif --tile 256 -o island.furl
prints bytes furl encode height canvas.vrt --tile 256 -o canvas.furl
prints '256 x 256 tiles' furl info canvas.furl
(($(wc -c <canvas.furl) < $(wc -c <island.furl) * 5 / 4)) || fail "the empty canvas takes room"
prints '900 x 700' furl decode canvas.furl --window 30400,30000,900,700 -o canvas.raw
gdal_translate -q -of ENVI -srcwin 30400 30000 900 700 canvas.vrt expected.raw
same expected.raw canvas.raw

# Parts that an earlier release made still merge.
prints bytes furl merge "$here"/../frozen/parts-1/*.furl -o merged.furl
prints '70 x 40' furl decode merged.furl -o merged.raw
prints '70 x 40' furl decode "$here/../frozen/tiles-1.furl" -o frozen.raw
same frozen.raw merged.raw
