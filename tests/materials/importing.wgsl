// Its types and camera come from a naga_oil module, under names that gobo uses too.
#import engine::{
    Varyings, Output,
    lights, position,
}
#import gobo::brdf::GOBO_PI

@vertex fn vs(@location(0) vertex_position: vec3f, @location(1) normal: vec3f) -> Varyings {
    return Varyings(position(vertex_position), normal);
}

@fragment fn fs(in: Varyings) -> Output {
#ifdef DEBUG
    return Output(vec4f(in.normal, 1.0));
#else
    return Output(lights / GOBO_PI);
#endif
}
