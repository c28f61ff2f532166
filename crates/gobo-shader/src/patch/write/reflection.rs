//! The WGSL that sums the light at one place. Each `$` is a hole for the material's own text.

use crate::patch::expression::{Expressions, Role};

/// Statements to run first, and an expression of type `GoboReflected`. The first hole is the surface.
pub(super) enum Reflection<'a> {
    Call(&'static str, Vec<&'a str>),
    /// `radiance` is that from one light, over `gobo_n`, `gobo_l`, `gobo_v` and `gobo_light`.
    Loop {
        radiance: (&'static str, &'a str),
        is_brdf: bool,
    },
}

impl<'a> Reflection<'a> {
    pub fn new(expressions: &'a Expressions) -> Self {
        let get = |role| expressions.get(&role).map(String::as_str);
        let specular = get(Role::Specular);
        match (get(Role::Brdf), get(Role::Shading), get(Role::Roughness), get(Role::Shininess)) {
            (Some(brdf), ..) => Self::Loop {
                radiance: ("gobo_weigh_brdf($, gobo_light, gobo_n, gobo_l)", brdf),
                is_brdf: true,
            },
            (_, Some(shading), ..) => Self::Loop { radiance: ("$", shading), is_brdf: false },
            (_, _, Some(roughness), _) => Self::Call(
                "gobo_reflect_ggx($, $, $)",
                vec![specular.unwrap_or("vec3(0.04)"), roughness],
            ),
            (.., None) if specular.is_none() => Self::Call("gobo_reflect_matte($)", Vec::new()),
            (.., shininess) => Self::Call(
                "gobo_reflect_glossy($, $, $)",
                vec![specular.unwrap_or("vec3(0.0)"), shininess.unwrap_or("1.0")],
            ),
        }
    }
}

/// Its holes are the sum's name, the surface, that name again, and one light's radiance.
pub(super) fn light_loop(view_space: bool, is_brdf: bool) -> String {
    let space = if view_space { "gobo_view_from_world_direction" } else { "" };
    let add = format!(
        "{{ let gobo_l = {space}(gobo_each.to_light); let gobo_light = gobo_each.color; $.radiance += $; }}"
    );
    // Only a BRDF is sure to make nothing of a light that is black, or behind the surface.
    let (lights, body) = match is_brdf {
        true => ("gobo_lights_to_sum", format!("{{ if gobo_shines(gobo_each) {add} }}")),
        false => ("gobo_lights", add),
    };
    format!(
        "var $ = GoboReflected(); {{ let gobo_at = $; var gobo_each = {lights}(gobo_at); \
         let gobo_n = {space}(gobo_at.normal); let gobo_v = {space}(gobo_to_eye(gobo_at.position)); \
         while gobo_next_light(&gobo_each) {body} }} "
    )
}
