// gobo's lights through Bevy's BRDF. `hooks.rs` says where Bevy's shaders call each function.

import bevy_pbr::render::{
    mesh_types::{MESH_FLAGS_SHADOW_RECEIVER_BIT, MESH_FLAGS_TRANSMITTED_SHADOW_RECEIVER_BIT},
    pbr_lighting as lighting,
    pbr_lighting::{LAYER_BASE, LAYER_CLEARCOAT, LightingInput},
    pbr_types::{PbrInput, STANDARD_MATERIAL_FLAGS_UNLIT_BIT},
};
import bevy_gobo::layers::mesh_layers;
import gobo::{
    frame::gobo_normalize_or_zero,
    lights::{gobo_lights, gobo_next_light, gobo_shines},
    surface::{GoboSurface, gobo_receives_shadows, gobo_surface_layers},
};
@if(GOBO_PROJECTORS)
import gobo::{projection::{GoboPaint, gobo_paint}, projectors::{GoboProjected, gobo_projectors}};

var<private> position_dx: vec3f;
var<private> position_dy: vec3f;
var<private> has_derivatives: bool;

// Called as early as can be, since lighting comes after the alpha test's `discard`. A material that
// fills its own `PbrInput` gets here only then, under a branch that its whole triangle takes.
@diagnostic(off, derivative_uniformity)
fn take_derivatives(position: vec3f) {
    if !has_derivatives {
        position_dx = dpdx(position);
        position_dy = dpdy(position);
        has_derivatives = true;
    }
}

// `receiver_flags` are those that a mesh must have, to take shadows on this surface.
fn enter_surface(in: PbrInput, position: vec3f, shading_normal: vec3f, receiver_flags: u32) -> GoboSurface {
    take_derivatives(in.world_position.xyz);
    gobo_receives_shadows = (in.flags & receiver_flags) == receiver_flags;
    gobo_surface_layers = mesh_layers(in.flags);
    // Under a normal map, Bevy does not flip the vertex normal of a back face.
    let normal = select(in.world_normal, -in.world_normal, dot(in.world_normal, shading_normal) < 0.0);
    return GoboSurface(position, gobo_normalize_or_zero(normal), position_dx, position_dy);
}

fn front_surface(in: PbrInput) -> GoboSurface {
    return enter_surface(in, in.world_position.xyz, in.N, MESH_FLAGS_SHADOW_RECEIVER_BIT);
}

// The radiance toward the eye for each lux from `L`, with Bevy's lobes layered as Bevy layers them.
fn reflectance(input: ptr<function, LightingInput>, L: vec3f) -> vec3f {
    let base = (*input).layers[LAYER_BASE];
    var angles = lighting::derive_lighting_input(base.N, (*input).V, L);
    let diffuse = (*input).diffuse_color * lighting::Fd_Burley(input, &angles);
    @if(STANDARD_MATERIAL_ANISOTROPY)
    let specular = lighting::specular_anisotropy(input, &angles, L, base.roughness, 1.0);
    @else
    let specular = lighting::specular(input, &angles, base.roughness, 1.0);

    @if(STANDARD_MATERIAL_CLEARCOAT)
    return under_clearcoat(input, L, diffuse * angles.NdotL, specular * angles.NdotL);
    @else
    return (diffuse + specular) * angles.NdotL;
}

@if(STANDARD_MATERIAL_CLEARCOAT)
fn under_clearcoat(input: ptr<function, LightingInput>, L: vec3f, diffuse: vec3f, specular: vec3f) -> vec3f {
    let coat = (*input).layers[LAYER_CLEARCOAT];
    var angles = lighting::derive_lighting_input(coat.N, (*input).V, L);
    let lobe = lighting::specular_clearcoat(input, &angles, (*input).clearcoat_strength, coat.roughness, 1.0);
    let transmittance = 1.0 - lobe.x;
    return (diffuse + specular * transmittance) * transmittance + lobe.y * angles.NdotL;
}

fn shade(surface: GoboSurface, input: ptr<function, LightingInput>) -> vec3f {
    var radiance = vec3f(0.0);
    var lights = gobo_lights(surface);
    lights.yields_misses = true;
    while gobo_next_light(&lights) {
        if gobo_shines(lights) { radiance += lights.color * reflectance(input, lights.to_light); }
    }
    return radiance;
}

fn direct_light(in: PbrInput, input: ptr<function, LightingInput>) -> vec3f {
    return shade(front_surface(in), input);
}

// Bevy lights a second, Lambertian surface on the far side of a translucent one.
fn transmitted_light(in: PbrInput, input: ptr<function, LightingInput>) -> vec3f {
    let flags = MESH_FLAGS_SHADOW_RECEIVER_BIT | MESH_FLAGS_TRANSMITTED_SHADOW_RECEIVER_BIT;
    return shade(enter_surface(in, (*input).P, -in.N, flags), input);
}

@if(GOBO_PROJECTORS) {
fn projectors(in: PbrInput) -> GoboProjected {
    return gobo_projectors(front_surface(in));
}

fn paint(operation: GoboPaint, color: vec4f) -> vec4f {
    return vec4f(gobo_paint(operation, color.rgb), color.a);
}

fn paint_material(projected: GoboProjected, in: PbrInput) -> PbrInput {
    var painted = in;
    painted.material.base_color = paint(projected.lit, in.material.base_color);
    return painted;
}

// An unlit material never reaches `apply_pbr_lighting`, and its base colour is its radiance.
fn paint_if_unlit(in: PbrInput, color: vec4f) -> vec4f {
    if (in.material.flags & STANDARD_MATERIAL_FLAGS_UNLIT_BIT) == 0u {
        return color;
    }
    let projected = projectors(in);
    return paint(projected.unlit, paint(projected.lit, color));
}
}
