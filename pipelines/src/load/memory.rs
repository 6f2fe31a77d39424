//! How much memory a run may count on.

/// The gigabytes that `bytes` for each pair of `zones` in each of the `layers` take, if that is more than is free.
pub(crate) fn too_many_gigabytes(zones: usize, layers: usize, bytes: u64) -> Option<u64> {
    let needed = (zones as u64).pow(2).saturating_mul(bytes * layers as u64);
    (needed > available_bytes()?).then(|| needed.div_ceil(1 << 30))
}

/// What Windows would still grant, from memory or its page file. Past that, an allocation ends the process.
#[cfg(windows)]
#[allow(unsafe_code)]
pub(crate) fn available_bytes() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the structure outlives the call, and states its own size.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullAvailPageFile)
}

/// Known on Linux, where running out kills the process without a word.
#[cfg(not(windows))]
pub(crate) fn available_bytes() -> Option<u64> {
    use std::fs::read_to_string;
    /// A container's limit, under the second and the first version of control groups.
    const LIMIT_FILES: [&str; 2] =
        ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let limits = LIMIT_FILES.iter().filter_map(|path| read_to_string(path).ok()?.trim().parse().ok());
    limits.chain(read_to_string("/proc/meminfo").ok().and_then(|text| available_in(&text))).min()
}

#[cfg(not(windows))]
fn available_in(meminfo: &str) -> Option<u64> {
    let line = meminfo.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    line.trim().strip_suffix(" kB")?.parse::<u64>().ok()?.checked_mul(1024)
}

#[cfg(all(test, not(windows)))]
mod tests {
    #[test]
    fn available_memory_is_read_in_bytes() {
        let meminfo = "MemTotal:  16 kB\nMemFree:  2 kB\nMemAvailable:      8 kB\n";
        assert_eq!(super::available_in(meminfo), Some(8192));
    }
}
