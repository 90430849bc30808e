# shellcheck shell=bash
furl-sample light-field field.png

prints bytes furl encode lightfield field --bpp 0.6 -o field.furl
(($(wc -c <field.furl) <= 256 * 256 * 25 * 6 / 80)) || fail "lightfield is over its budget"
prints 'PSNR (4[0-9]|5[0-9])' furl compare field field.furl
prints 'keys in [0-9]+% of the bytes' furl info field.furl
prints '"key_columns": [12]' furl info field.furl --json
prints '256 x 256 x 5 x 5' furl decode field.furl -o field-cpu.raw
prints OpenGL furl decode field.furl -o field-gpu.raw --gpu
same field-cpu.raw field-gpu.raw
prints 'FURL_LIGHTFIELD_CHANNELS 3' furl shader --for field.furl
prints furl_lightfield_fetch furl shader lightfield

# Raw output has the views in the order that adaptive gives them.
prints CPU furl decode field.furl -o field-views.png
prints bytes furl encode adaptive field-views -o field-exact.furl
prints CPU furl decode field-exact.furl -o field-exact.raw
same field-cpu.raw field-exact.raw

prints bytes furl encode lightfield field --grid 25x1 --key-spacing 1 -o field.furl
prints '25 x 1 keys' furl info field.furl

refuses 1 'the smallest possible is' furl encode lightfield field --bpp 0.01 -o none.furl
refuses 1 'takes a grid of views' furl encode lightfield field/view_00_00.png -o none.furl
refuses 2 'does not apply to lightfield' furl encode lightfield field --max-error 2 -o none.furl
refuses 2 'does not apply to lightfield' furl encode lightfield field --mips -o none.furl
refuses 1 'cannot keep a no-data value' furl encode lightfield field --no-data 0 -o none.furl
furl-sample map field/view_01_02.png
refuses 1 'unequal size' furl encode lightfield field -o none.furl
rm field/view_01_02.png
refuses 1 'view_01_02 is missing' furl encode lightfield field -o none.furl
