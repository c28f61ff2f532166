//! Scene files from earlier releases, and as different editors save them.

use gobo_drivers::Driver;

use crate::support::{
    Folder, VERSION_1, WALL, project_file, relative_error, render_on, version_1_as_released,
};

#[test]
fn a_version_1_scene_draws_as_it_did() {
    let (folder, expected) = version_1_as_released();
    for &driver in Driver::all() {
        let error = relative_error(&render_on(driver, &folder.path("scene.toml"), &[]), &expected);
        assert!(error < 0.01, "{driver:?}: {error}");
    }
}

#[test]
fn every_way_of_saving_reads_the_same() {
    let folder = Folder::new();
    folder.write(
        "art/tïle.png",
        std::fs::read(project_file(VERSION_1).join("art/quadrants.png")).unwrap(),
    );
    folder.write("art/new.png", std::fs::read(folder.path("art/tïle.png")).unwrap());
    let clean = format!(
        "{WALL}cookie = \"art/tïle.png\" # it's \"tiled\"\nmapping = \"angular\"\nlinear = true\n"
    );
    let expected = folder.render(&clean);
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let texts = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        clean.replace('\n', "\r"),
        clean.replace("art/", "art\\"),
        clean.replace("art/", ".\\\\art\\\\"),
        clean.replace("art/tïle", "art\\new"),
        clean.replace("\"art/tïle.png\"", "'art\\tïle.png'"),
        clean.replace("art/tïle", "art\\t\\u00efle"),
        clean.replace("art/tïle.png", "ART/New.PNG"),
        clean.replace("angular", "Angular").replace("plane", "PLANE").replace("true", "True"),
        clean
            .replace("= 64", "= 64.0")
            .replace("= 100", "= 1e2")
            .replace("[0, 0, 3]", "[0.0, 0, 3.0,]"),
    ];
    let legacy_comment = [b"# gr\xfcn\n", clean.as_bytes()].concat();
    let marked = format!("\u{feff}{clean}");
    let binary = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        legacy_comment,
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(binary) {
        assert!(folder.render(&bytes) == expected, "{}", String::from_utf8_lossy(&bytes));
    }

    let latin_1: Vec<u8> = clean.chars().map(|c| c as u8).collect();
    folder.assert_refused(latin_1, &["scene.toml:20:", "code page"]);
    folder.assert_refused(clean.replace("= 100", "= 1,5"), &["scene.toml:18:"]);
}

#[test]
fn input_past_a_limit_is_refused() {
    let folder = Folder::new();
    folder.write("huge.ies", "TILT=NONE\n1 1 1 2000000000 2000000000 1 2 0 0 0\n1 1 1\n");
    folder.assert_refused(
        format!("{WALL}ies = 'huge.ies'"),
        &["scene.toml:20:", "huge.ies", "line 2", "over the limit"],
    );
    folder.assert_refused(
        format!("{WALL}{}", "[[object]]\n".repeat(65_536)),
        &["object 65537", "limit of 65536"],
    );
    let spot = &WALL[WALL.find("[[spot]]").unwrap()..];
    folder.assert_refused(format!("{WALL}{}", spot.repeat(8192)), &["spot 8193", "limit of 8192"]);
    folder.assert_refused(" ".repeat(17 << 20), &["limit of 16 MiB"]);
    folder.assert_refused(format!("{WALL}optics.scale = [0, 1]"), &["scene.toml:20:", "`scale`"]);
    folder.assert_refused("", &["no scene"]);
}
