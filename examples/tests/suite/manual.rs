//! The manual's links. Its examples run as doc tests.

use std::fs;
use std::path::{Path, PathBuf};

const CRATES: [&str; 4] = ["ss-core", "ss-core/graph-files", "nca-label", "ss-mst"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().into()
}

/// The lines of a page that are not in a block of code.
fn prose(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let outside_of_blocks = text.split("\n```").step_by(2);
    outside_of_blocks.flat_map(str::lines).map(String::from).collect()
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.trim().chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    String::from_iter(kept).to_lowercase().replace(' ', "-")
}

/// Checks each relative link of `page`, and counts them.
fn check_links(page: &Path, may_leave_folder: bool) -> usize {
    let text = prose(page).join("\n");
    let targets = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
    let check = |target: &str| {
        let (file, fragment) = target.split_once('#').unwrap_or((target, ""));
        let path = if file.is_empty() { page.into() } else { page.with_file_name(file) };
        let is_inside = may_leave_folder || !file.contains("..");
        assert!(path.exists() && is_inside, "{}: {target} leads nowhere", page.display());
        let is_heading = |line: &String| {
            line.starts_with('#') && anchor(line.trim_start_matches('#')) == fragment
        };
        assert!(
            fragment.is_empty() || prose(&path).iter().any(is_heading),
            "{}: {target} has no heading",
            page.display()
        );
    };
    targets.filter(|target| !target.contains("://")).map(check).count()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let root = root();
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let links: usize =
        pages.chain([root.join("README.md")]).map(|page| check_links(&page, true)).sum();
    assert!(links > 50, "only {links} links were found");
    for folder in CRATES.map(|name| root.join(name)) {
        // A package has only its own folder.
        check_links(&folder.join("README.md"), false);
    }
}

#[test]
fn every_page_with_an_example_is_a_doc_test() {
    let tested = fs::read_to_string(root().join("examples/src/lib.rs")).unwrap();
    for entry in fs::read_dir(root().join("docs")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if fs::read_to_string(entry.path()).is_ok_and(|text| text.contains("```rust")) {
            assert!(
                tested.contains(&format!("docs/{name}\"")),
                "the examples in {name} are not run"
            );
        }
    }
}
