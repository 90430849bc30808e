# shellcheck shell=bash
furl-sample imagery coast.png
for tile in 0 1 2; do
    gdal_translate -q -of PNG -srcwin $((300 + 200 * tile)) 200 200 171 coast.png "tile$tile.png"
done

prints '1\.[45][0-9] bits' furl encode codebook tile0.png tile1.png --bpp 1.5 --mips -o tiles.furl
prints '200 x 171' furl decode tiles.furl --image tile1 -o before.png
prints '1\.[45][0-9] bits' furl add tiles.furl tile2.png
(($(wc -c <tiles.furl) <= 3 * 200 * 171 * 3 / 16)) || fail "the collection is over its budget"
prints OpenGL furl decode tiles.furl --image tile1 --gpu -o after.png
same before.png after.png
prints '50 x 42' furl decode tiles.furl --image tile2 --level 2 --no-error-map -o cpu.png
prints OpenGL furl decode tiles.furl --image tile2 --level 2 --no-error-map --gpu -o gpu.png
same cpu.png gpu.png
prints 'PSNR [23][0-9]' furl compare tile2.png tiles.furl
prints '"affine_blocks"' furl info tiles.furl --json
prints furl_codebook_fetch furl shader codebook
prints bytes furl encode codebook tile0.png tile1.png --example tile0.png --example tile2.png --block 16 --no-affine -o seeded.furl
prints 'public/1' furl info seeded.furl
prints bytes furl encode codebook tile0.png -o one.furl
prints '200 x 171' furl decode one.furl -o one.png

cp tiles.furl kept.furl
prints bytes furl encode rle tile0.png -o runs.furl
refuses 1 'already has an image named "tile2"' furl add tiles.furl tile2.png
refuses 1 'absent.png' furl add tiles.furl before.png absent.png
refuses 1 'not a codebook collection' furl add runs.furl tile1.png
refuses 1 'choose one with --image: tile0, tile1, tile2$' furl decode tiles.furl -o none.png
refuses 2 'takes 8 or 16' furl encode codebook tile0.png --block 4 -o none.furl
refuses 2 'does not apply to codebook' furl encode codebook tile0.png --max-error 2 -o none.furl

# Runs at the same time take turns.
for image in before after one; do furl add seeded.furl "$image.png" >/dev/null & done
wait
for image in before after one; do prints "\"name\": \"$image\"" furl info seeded.furl --json; done

furl add tiles.furl coast.png --threads 1 >/dev/null 2>&1 &
until compgen -G '.furl-*.tmp' >/dev/null || ! kill -0 $! 2>/dev/null; do sleep 0.01; done
kill -KILL $! 2>/dev/null || fail "the add ended before it could be interrupted"
wait $! 2>/dev/null || true
rm -f .furl-*.tmp
same tiles.furl kept.furl
