// The user's own mapping and sampling steps, and the choice between them.
#ifdef PROGRAMS

#import gobo::projector::{GoboHit, GoboPoint, gobo_projector_texel}
#{PROGRAM_SOURCES}

fn gobo_custom_uv(program: u32, at: GoboPoint) -> vec2f {
    switch program {
#{MAPPING_CASES}
        default: { return vec2f(-1.0); }
    }
}

fn gobo_custom_texel(program: u32, hit: GoboHit) -> vec4f {
    switch program {
#{SAMPLING_CASES}
        default: { return gobo_projector_texel(hit); }
    }
}
#endif
