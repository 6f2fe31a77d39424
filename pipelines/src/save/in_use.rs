//! Files that another program holds. Windows lets nobody move or replace a table that is open in Excel.

use std::io;
use std::path::Path;
use std::time::Duration;

/// Virus scanners and sync clients hold a new file for a moment, so a move is tried for a second.
pub(super) const TRIES: usize = 20;
pub(super) const PAUSE: Duration = Duration::from_millis(50);

pub(super) const ADVICE: &str = "is open in another program, such as Excel";

pub(super) fn is_cause(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && error.raw_os_error() == Some(SHARING_VIOLATION)
}

/// Asks for the right to delete `path`, which a move needs too, and does not use it.
#[cfg(windows)]
pub(super) fn is_held(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    use windows_sys::Win32::Storage::FileSystem::DELETE;
    patiently(|| std::fs::File::options().access_mode(DELETE).open(path)).is_err_and(|error| is_cause(&error))
}

#[cfg(not(windows))]
pub(super) fn is_held(_: &Path) -> bool {
    false
}

pub(super) fn patiently<T>(mut action: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for _ in 1..TRIES {
        match action() {
            Err(error) if is_cause(&error) => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    action()
}
