//! The manual and the help texts say what the command does.
//!
//! In a page, a code block whose first line is a comment with a file's name makes that file, and a `console` block
//! holds commands with their output. `UPDATE_EXPECT=1` writes the real output into the pages.

use std::path::Path;

use crate::support::{Folder, PACKAGE};

/// The page, with the real output of each of its commands.
fn replayed(page: &str) -> String {
    let folder = Folder::new(&[("Cargo.toml", PACKAGE)]);
    let replay = |(index, part): (usize, &str)| {
        let Some((language, body)) = part.split_once('\n').filter(|_| index % 2 == 1) else {
            return part.to_owned();
        };
        if language != "console" {
            let name = body
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("// ").or(line.strip_prefix("# ")));
            name.filter(|name| !name.contains(' '))
                .into_iter()
                .for_each(|name| folder.write(name, body));
            return part.to_owned();
        }
        let run = |command: &str| {
            let run = folder.run(&command.split(' ').collect::<Vec<_>>());
            format!("$ purelens {command}\n{}{}", run.stdout, run.stderr)
        };
        let commands = body.lines().filter_map(|line| line.strip_prefix("$ purelens "));
        format!("console\n{}", commands.map(run).collect::<String>())
    };
    page.split("```").enumerate().map(replay).collect::<Vec<_>>().join("```")
}

#[test]
fn the_pages_show_real_output() {
    for name in ["adopting.md", "advice.md", "check.md", "cli.md", "explain.md"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name);
        let page = std::fs::read_to_string(&path).unwrap();
        assert!(page.contains("\n$ purelens "), "{name} has no example");
        expect_test::expect_file![path].assert_eq(&replayed(&page));
    }
}

#[test]
fn every_command_has_examples_a_place_in_the_manual_and_completions() {
    let folder = Folder::new(&[]);
    let help = folder.run(&["--help"]).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed
        .map_while(|line| line.split_whitespace().next())
        .filter(|it| *it != "help")
        .collect();
    assert!(commands.contains(&"check"), "{help}");
    let scripts = ["bash", "elvish", "fish", "powershell", "zsh"]
        .map(|it| folder.run(&["completions", it]).stdout);
    for command in commands {
        let help = folder.run(&[command, "--help"]).stdout;
        let examples = help.split_once("\nExamples:\n").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("  purelens {command}")), "{help}");
        assert!(
            include_str!("../../docs/cli.md").contains(&format!("`purelens {command}")),
            "{command}"
        );
        for option in examples
            .split_whitespace()
            .filter_map(|word| word.strip_prefix("--")?.split('=').next())
        {
            assert!(
                scripts.iter().all(|script| script.contains(command) && script.contains(option)),
                "{command} {option}"
            );
        }
    }
}
