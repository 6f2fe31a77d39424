//! Files that another program holds, and the console's Ctrl-C.

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;

use odlift_tests::{Scratch, assert_mentions};

use crate::{command, expect, odlift, plugins};

/// Excel lets others read a table that it has open, and no more.
fn open_in_excel(folder: &Scratch, name: &str) -> File {
    const SHARE_READ: u32 = 1;
    File::options().read(true).write(true).share_mode(SHARE_READ).open(folder.path(name)).unwrap()
}

#[test]
fn an_input_that_is_open_in_excel_is_read() {
    let toy = Scratch::toy();
    odlift(&toy, "run pipeline.yaml", 0);
    let before = toy.tables("results");
    let _open = ["links.csv", "prior.csv", "counts.csv"].map(|name| open_in_excel(&toy, name));
    odlift(&toy, "run pipeline.yaml", 0);
    assert_eq!(toy.tables("results"), before);
}

#[test]
fn a_result_that_is_open_in_excel_is_named_before_solving() {
    let toy = Scratch::toy();
    odlift(&toy, "run pipeline.yaml", 0);
    let _open = open_in_excel(&toy, "results/matrix.csv");
    for arguments in ["run pipeline.yaml", r"convert prior.csv results\matrix.csv"] {
        let stderr = odlift(&toy, arguments, 2).stderr;
        assert_mentions(&stderr, &[r"results\matrix.csv is open in another program"]);
        assert!(!stderr.contains("warm_start"), "{stderr}");
    }
}

#[test]
fn a_result_that_is_opened_during_a_run_loses_neither_run() {
    let toy = Scratch::toy();
    odlift(&toy, "run pipeline.yaml --set objective=counts", 0);
    let (before, results) = (toy.files("results"), toy.pipeline().run().unwrap());
    let open = open_in_excel(&toy, "results/matrix.csv");
    assert_mentions(&results.save(toy.path("results")).unwrap_err().to_string(), &[r"results\new-1"]);
    drop(open);

    let mut after = toy.files("results");
    after.remove("new-1");
    assert_eq!(after, before);
    results.save(toy.path("elsewhere")).unwrap();
    assert_eq!(toy.tables("results/new-1"), toy.tables("elsewhere"));
}

/// Ctrl-C reaches all of a console, so the run gets one of its own, and its plugin presses the keys.
#[test]
fn ctrl_c_exits_with_3_and_keeps_the_best_matrix() {
    const CREATE_NO_WINDOW: u32 = 0x0800_0000;
    let press = r"
        #include <windows.h>
        static volatile LONG is_heard;
        static BOOL WINAPI hear(DWORD event) { is_heard = 1; return FALSE; }
        const odlift_plugin *odlift_plugin_entry(void) {
            SetConsoleCtrlHandler(NULL, FALSE);
            SetConsoleCtrlHandler(hear, TRUE);
            if (!is_heard && !GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0)) return NULL;
            do Sleep(500); while (!is_heard);";
    let toy = plugins::toy_with("const odlift_plugin *odlift_plugin_entry(void) {", press);
    let run = command(&toy, "run pipeline.yaml").creation_flags(CREATE_NO_WINDOW).output().unwrap();
    assert_mentions(&expect(run, 3).stdout, &["interrupted"]);
    assert_eq!(toy.json("results/summary.json")["status"], "interrupted");
    assert_eq!(toy.read("results/matrix.csv"), toy.read("prior.csv"));
}
