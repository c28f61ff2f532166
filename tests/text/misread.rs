//! Materials that invite a wrong choice. Each gets the right one, or a warning about that very choice.

use gobo::{Config, Patch, Patched};
use gobo_tests::materials;

/// The material, the choice, its right value, and the option that a warning must name if it is not found.
pub fn cases() -> impl Iterator<Item = [&'static str; 4]> {
    let rows = include_str!("../materials/misread/cases.tsv").lines().skip(1);
    rows.map(|row| row.split('\t').collect::<Vec<_>>().try_into().unwrap())
}

pub fn source(name: &str) -> String {
    materials::read(&format!("misread/{name}"))
}

fn warns_of(patched: &Patched, option: &str) -> bool {
    patched.warnings.iter().any(|warning| warning.options.contains(&option))
}

#[test]
fn each_choice_is_right_or_warned_of() {
    for [name, choice, right, warned] in cases() {
        let patched = Patch::new().apply(&Config::new(), name, &source(name)).unwrap();
        let chosen = match choice {
            "lighting" => Some(format!("{:?}", patched.lighting)),
            "lines" => Some(format!("{:?}", patched.lines)),
            "albedo" => patched.albedo.clone(),
            "normal" => patched.normal.clone(),
            _ => patched.position.clone(),
        };
        match warned {
            "" => assert_eq!(
                (chosen.as_deref(), &patched.warnings[..]),
                (Some(right), &[][..]),
                "{name}"
            ),
            option => assert!(warns_of(&patched, option), "{name}: {chosen:?}"),
        }
    }
}

#[test]
fn an_option_settles_only_its_own_doubt() {
    let given = |option: &str| match option {
        "albedo" => Patch::new().with_albedo("vec3f(0.5)"),
        "normal" => Patch::new().with_normal("vec3f(0, 1, 0)"),
        "position" => Patch::new().with_position("vec3f(0.5)"),
        _ => Patch::new().with_ggx("vec3f(0.5)", "0.5"),
    };
    for [name, _, _, warned] in cases().filter(|[.., warned]| !warned.is_empty()) {
        for option in ["albedo", "normal", "position", "roughness"] {
            let patched = given(option).apply(&Config::new(), name, &source(name)).unwrap();
            assert_eq!(warns_of(&patched, warned), option != warned, "{name} with its {option}");
        }
    }
}
