# Reads Furl's GLSL, preprocessed and on one line. Prints it with a `main` that calls each public function, and with a
# `_texture` function beside each `_texture_grad`. The names of what is only there for `main` start with furl_unused.

# The two vectors of derivatives come last, and the texture coordinates before them.
function add_texture_function(result, name, parameters,    list, count, i, declared, passed, parts) {
    count = split(parameters, list, ",")
    for (i = 1; i <= count - 2; ++i) {
        declared = declared (i > 1 ? "," : "") list[i]
        passed = passed parts[split(list[i], parts, " ")] ","
    }
    added = added result " " substr(name, 1, length(name) - 5) "(" declared ") { return " name "(" passed "dFdx(uv),dFdy(uv)); }\n"
    add_call(substr(name, 1, length(name) - 5), declared)
}

function add_call(name, parameters,    list, count, i, parts, type, locals, passed) {
    count = split(parameters, list, ",")
    for (i = 1; i <= count; ++i) {
        type = parts[split(list[i], parts, " ") - 1]
        if (type in resources) {
            passed = passed "," "furl_unused_" type "_"
        } else {
            locals = locals type " argument" i ";"
            passed = passed ",argument" i
        }
    }
    calls = calls "{" locals name "(" substr(passed, 2) ");}\n"
}

BEGIN {
    split("texture2D texture3D itexture2D sampler", types, " ")
    for (i = 1; i <= 4; ++i) {
        resources[types[i]] = 1
        print "layout(set = 3, binding = " 100 + i ") uniform " types[i] " furl_unused_" types[i] "_;"
    }
    for (axes = 2; axes <= 3; ++axes) {
        print "vec4 furl_detail_filtered(texture" axes "D atlas, sampler atlas_sampler, vec" axes " uv, float lod) {"
        print "    return textureLod(sampler" axes "D(atlas, atlas_sampler), uv, lod);\n}"
    }
}

{
    rest = $0
    while (match(rest, /[A-Za-z0-9]+ furl_[a-z0-9_]+\([^()]*\)[{]/)) {
        split(substr(rest, RSTART, RLENGTH), pieces, /[()]/)
        rest = substr(rest, RSTART + RLENGTH)
        split(pieces[1], head, " ")
        if (head[2] ~ /detail/) continue
        add_call(head[2], pieces[2])
        if (head[2] ~ /_texture_grad$/) add_texture_function(head[1], head[2], pieces[2])
    }
    gsub(/;/, ";\n")
    print
}

END { print added "void main() {\n" calls "}" }
