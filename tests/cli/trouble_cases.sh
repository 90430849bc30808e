# shellcheck shell=bash
furl-sample map big.png
prints bytes furl encode rle big.png -o big.furl

# limited FLAG SIZE COMMAND...
limited() {
    (ulimit "$1" "$2" && "${@:3}")
}

# A limit on file sizes fails a write as a full disk does.
for output in old.furl old.png old.tif old.raw old.nrrd; do
    echo "the old content" | tee "$output" >expected.txt
    command=(decode big.furl)
    [[ $output != *.furl ]] || command=(encode rle big.png)
    refuses 1 'cannot (write|be written)' limited -f 64 furl "${command[@]}" -o "$output"
    same expected.txt "$output"
done

# Under a cap on memory: too much real data is a clear error, and a size that is only declared is refused for itself.
truncate -s 1G sparse_16384x16384_float32.raw
echo 1234 >short_262144x16384_uint8.raw
echo 1234 >wide_99999999x2_uint8.raw
printf 'NRRD0004\ntype: float\ndimension: 3\nsizes: 4000 4000 4000\nendian: little\nencoding: gzip\n\nabc' >huge.nrrd
gdal_create -q -outsize 262144 16384 -co SPARSE_OK=YES -co TILED=YES -co BIGTIFF=YES huge.tif
head -c 400 huge.tif >cut.tif
refuses 1 'not enough memory' limited -d 250000 furl encode height sparse_16384x16384_float32.raw -o none.furl
gdal_create -q -outsize 40000 40000 -co SPARSE_OK=YES -co TILED=YES large.tif
refuses 1 'at most 2\^30 texels' limited -d 250000 timeout 10 furl encode codebook large.tif -o none.furl
rm large.tif
for case in 'short_262144x16384_uint8.raw:there are 5' 'wide_99999999x2_uint8.raw:beyond the limits' 'huge.nrrd:truncated' 'cut.tif:truncated|cannot be read'; do
    refuses 1 "${case#*:}" limited -d 250000 timeout 10 furl encode rle "${case%%:*}" -o none.furl
done
rm sparse_16384x16384_float32.raw

# A name is text, whatever it holds.
cp big.png '..\"x.png'
prints bytes furl encode rle '..\"x.png' -o named.furl
prints '"name": "\.\.\\\\\\"x"' furl info named.furl --json
