//! `purelens deps`.

use expect_test::expect;

use crate::support::{Folder, PACKAGE};

const CLOCK: &str = "std::time::Instant::now();";
const ENVIRONMENT: &str = "let _ = std::env::var(\"HOME\");";

/// A package `shop` among dependencies in folders of their own.
fn project() -> Folder {
    let folder = Folder::new(&[]);
    let package = |name: &str, rest: &str, code: &str| {
        folder.write(&format!("{name}/Cargo.toml"), PACKAGE.replace("shop", name) + rest);
        folder.write(&format!("{name}/src/lib.rs"), code);
    };
    let on = |names: &[&str]| -> String {
        names.iter().map(|name| format!("{name}.path = '../{name}'\n")).collect()
    };
    let direct = on(&["sdk", "calm", "vague", "scripted", "derive"]);
    package(
        "shop",
        &format!("[dependencies]\n{direct}fastrand = '=2.0.999'\nabsent = '=1.2.999'"),
        &format!(
            "pub fn all() -> u8 {{ sdk::send(); calm::each(|| {{ {CLOCK} }}); vague::guess(); fastrand::u8(..) }}"
        ),
    );
    package(
        "sdk",
        &format!("[dependencies]\n{}", on(&["wire"])),
        &format!(
            "pub fn send() {{ {ENVIRONMENT} wire::stamp() }}\npub fn unused() {{ println!() }}"
        ),
    );
    package("wire", "", &format!("pub fn stamp() {{ {CLOCK} }}"));
    package("calm", "", "pub fn each(f: impl Fn()) { f() }");
    package("vague", "", "pub fn guess() { mystery() }");
    package("scripted", &format!("[build-dependencies]\n{}", on(&["helper"])), "");
    folder.write(
        "scripted/build.rs",
        format!("fn main() {{ {CLOCK} helper::probe() }}\nfn unused() {{ println!() }}"),
    );
    package("helper", "", &format!("pub fn probe() {{ {ENVIRONMENT} }}"));
    package(
        "derive",
        "[lib]\nproc-macro = true",
        &format!(
            "use proc_macro::TokenStream;\n#[proc_macro_derive(Stamp)]\n\
             pub fn stamp(input: TokenStream) -> TokenStream {{ {CLOCK} input }}"
        ),
    );
    folder
}

#[test]
fn each_dependency_has_what_is_reached_in_it_and_what_it_does_at_build_time() {
    let folder = project();
    let report = folder.json(&["deps", "shop"]);
    let rows = report["dependencies"].as_array().unwrap().iter().map(|it| {
        let fields = ["name", "version", "reached", "build_time", "certain", "modelled"];
        fields.map(|field| it[field].to_string().replace('"', "")).join(" ") + "\n"
    });
    expect![[r#"
        absent 1.2.999 [] [] false false
        calm 0.1.0 [] [] true false
        derive 0.1.0 [] [time] true false
        fastrand 2.0.999 [random] [] false true
        helper 0.1.0 [] [env] true false
        scripted 0.1.0 [] [env,time] true false
        sdk 0.1.0 [env,time] [] true false
        vague 0.1.0 [] [] false false
        wire 0.1.0 [time] [] true false
    "#]]
    .assert_eq(&rows.collect::<String>());
    let run = folder.run(&["deps", "shop"]);
    expect![[r#"
        absent 1.2.999  may do more: not all of it is known
        derive 0.1.0
          build time  time
        fastrand 2.0.999  modelled  may do more: not all of it is known
          reached     random
        helper 0.1.0
          build time  env
        scripted 0.1.0
          build time  env, time
        sdk 0.1.0
          reached     env, time
        vague 0.1.0  may do more: not all of it is known
        wire 0.1.0
          reached     time

        9 dependencies: 3 with effects that are reached, 3 with effects at build time, 3 in doubt
        --all also lists the 1 with none of these.
        warning: Cargo.toml:1: some dependencies (absent) are not downloaded, so calls into them are unknown; run `cargo fetch`
    "#]].assert_eq(&(run.stdout + &run.stderr));
}

#[test]
fn a_package_without_dependencies_says_so() {
    assert_eq!(project().run(&["deps", "wire"]).stdout, "No dependencies.\n");
}
