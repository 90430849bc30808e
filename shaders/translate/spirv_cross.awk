# Reads HLSL or MSL from SPIRV-Cross, and prints it as a library. `binding` is that of the buffer of words.

# Gives a prefix to the names that SPIRV-Cross made up, which the host's own translated shaders may have too.
function prefixed(text,    done, name) {
    while (match(text, /[A-Za-z0-9_]+/)) {
        name = substr(text, RSTART, RLENGTH)
        done = done substr(text, 1, RSTART - 1) (name in constants ? "furl_detail" : name ~ /^spv/ ? "furl_detail_" : "") name
        text = substr(text, RSTART + RLENGTH)
    }
    return done text
}

# The entry point comes last.
/^(void frag_main|fragment void main0)\(/ { exit }
/furl_unused_/ { next }
/^(static const|constant) / && match($0, / _[0-9]+ /) { constants[substr($0, RSTART + 1, RLENGTH - 2)] = 1 }

# Metal's words are a pointer that the entry point is given.
/^struct FurlWords$/ {
    print "typedef const device uint* FurlWords;"
    print "#define FURL_WORDS_ARGUMENT FurlWords furl_words [[buffer(" binding ")]]"
    while ($0 !~ /^}/ && (getline) > 0) continue
    next
}

{
    sub(/words\.stand_in \+ i/, "words[i]")
    # SPIRV-Cross stores a struct's bvec3 as shorts. It converts what initializes one only since June 2023, so the
    # member and any such conversion both go back to bool3.
    gsub(/short3/, "bool3")
    # Every parameter in Furl's GLSL is passed by value. SPIRV-Cross makes references of those that a function changes.
    gsub(/inout /, "")
    if (gsub(/thread (const )?/, "") > 0) gsub(/& /, " ")
    print prefixed($0)
}
