# Reads WGSL from naga twice, and prints it as a library. naga numbers overloads in the order of their definitions.
# Here they are named after their coordinates instead: those of two keep the name, and the others end in _3d and _4d.

function function_name(line) {
    return substr(line, 4, index(line, "(") - 4)
}

function unnumbered(name) {
    sub(/_[0-9]+$/, "", name)
    return name
}

function renamed(text,    done, name) {
    while (match(text, /furl_[a-z0-9_]+/)) {
        name = substr(text, RSTART, RLENGTH)
        done = done substr(text, 1, RSTART - 1) (overloads[unnumbered(name)] > 1 ? new_names[name] : name)
        text = substr(text, RSTART + RLENGTH)
    }
    return done text
}

NR == FNR {
    if ($0 !~ /^fn furl_/ || function_name($0) ~ /detail/) next
    name = function_name($0)
    axes = match($0, /: vec[234]/) ? substr($0, RSTART + 5, 1) : 2
    new_names[name] = unnumbered(name) (axes == 2 ? "" : "_" axes "d")
    ++overloads[unnumbered(name)]
    # That leaves furl_height_value's form that gives NaN, which WGSL does not allow as a constant.
    if (taken[new_names[name]]++ > 0) left_out[name] = 1
    next
}

# An attribute is on a line of its own, and goes with what follows it.
/^@/ && !/[;{]/ {
    attribute = $0 "\n"
    next
}

/^fn main/ || (/^fn / && function_name($0) in left_out) {
    while ($0 !~ /^}/ && (getline) > 0) continue
    attribute = ""
    next
}

{
    # naga has computed both operands already, but && and || would still be branches. The time that SwiftShader, which
    # browsers fall back on, takes to compile a loop doubles with each one.
    gsub(/ && /, " \\& ")
    gsub(/ \|\| /, " | ")
    if ($0 !~ /furl_unused_/) print attribute renamed($0)
    attribute = ""
}
