//! Lets runs that save into one folder take turns. The system frees the lock of one that is killed.

use std::fs::File;
use std::io;
use std::path::Path;

/// Made only where the folder itself cannot be locked.
const NAME: &str = ".odlift-lock";

/// Waits for the other runs. Some network drives have no locks at all.
#[cfg(not(windows))]
pub(super) fn take(folder: &Path) -> io::Result<Option<File>> {
    let locked = |file: File| file.lock().map(|()| Some(file));
    File::open(Path::new(".").join(folder)).and_then(locked).or_else(|_| {
        let file = File::options().create(true).append(true).open(folder.join(NAME))?;
        locked(file)
            .or_else(|cause| if cause.kind() == io::ErrorKind::Unsupported { Ok(None) } else { Err(cause) })
    })
}

/// Waits for the other runs, with a file that only one can have open, and that goes as it is closed.
#[cfg(windows)]
pub(super) fn take(folder: &Path) -> io::Result<File> {
    use super::in_use::{PAUSE, TRIES, is_cause};
    use std::os::windows::fs::OpenOptionsExt;
    use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_DELETE_ON_CLOSE;

    let (mut options, mut denials) = (File::options(), 0);
    options.create(true).append(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    loop {
        match options.open(folder.join(NAME)) {
            Err(error) if is_cause(&error) => denials = 0,
            // A file that is about to go is denied to all.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied && denials < TRIES => denials += 1,
            outcome => return outcome,
        }
        std::thread::sleep(PAUSE);
    }
}
