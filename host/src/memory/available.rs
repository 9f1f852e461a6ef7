//! What Linux says is left. Other systems have none of these files, and so no limit.

use std::path::Path;

/// Thread stacks and the allocator's arenas take address space that no estimate counts.
const OVERHEAD: u64 = 160 << 20;
/// Of that, only the stacks count as data.
const DATA_OVERHEAD: u64 = 64 << 20;

/// The least of the free memory, and of what the process's limits and those of its cgroups leave.
pub(super) fn available() -> Option<u64> {
    available_by(&|path| std::fs::read_to_string(path).ok())
}

fn available_by(read: &dyn Fn(&Path) -> Option<String>) -> Option<u64> {
    let [status, limits, memory, groups] = ["self/status", "self/limits", "meminfo", "self/cgroup"]
        .map(|name| read(&Path::new("/proc").join(name)).unwrap_or_default());
    let number = |text: &str, key: &str| -> Option<u64> {
        text.lines()
            .find_map(|line| line.strip_prefix(key))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let used = |key| number(&status, key).unwrap_or(0) << 10;
    let own = [
        ("Max address space", used("VmSize:") + OVERHEAD),
        ("Max data size", used("VmData:") + DATA_OVERHEAD),
    ];
    let own =
        own.into_iter().filter_map(|(key, used)| Some(number(&limits, key)?.saturating_sub(used)));
    let of_groups = limit_files(&groups).filter_map(|file| read(&file)?.trim().parse::<u64>().ok());
    let of_groups = of_groups.map(|limit| limit.saturating_sub(used("VmRSS:")));
    own.chain(of_groups).chain(number(&memory, "MemAvailable:").map(|free| free << 10)).min()
}

/// The file of the limit of each cgroup in `listing` and of each above it, in either version.
fn limit_files(listing: &str) -> impl Iterator<Item = std::path::PathBuf> {
    let groups = listing.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
    let groups = groups.filter_map(|(controllers, path)| match controllers {
        "" => Some(("/sys/fs/cgroup", path, "memory.max")),
        _ => controllers.split(',').any(|it| it == "memory").then_some((
            "/sys/fs/cgroup/memory",
            path,
            "memory.limit_in_bytes",
        )),
    });
    groups.flat_map(|(root, path, file)| {
        Path::new(path.trim_start_matches('/'))
            .ancestors()
            .map(move |group| Path::new(root).join(group).join(file))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_counts_wherever_it_is_set() {
        const GIB: u64 = 1 << 30;
        let cases = [
            (
                "/proc/self/limits",
                format!("Max data size  {GIB}  unlimited  bytes"),
                GIB - DATA_OVERHEAD - 2048,
            ),
            (
                "/proc/self/limits",
                format!("Max address space  {GIB}  unlimited"),
                GIB - OVERHEAD - 4096,
            ),
            ("/proc/self/limits", "Max data size  unlimited  unlimited".into(), 8 * GIB),
            ("/sys/fs/cgroup/jobs/memory.max", format!("{GIB}\n"), GIB - 1024),
            ("/sys/fs/cgroup/memory.max", format!("{GIB}\n"), GIB - 1024),
            ("/sys/fs/cgroup/jobs/own/memory.max", "max\n".into(), 8 * GIB),
            ("/sys/fs/cgroup/memory/old/own/memory.limit_in_bytes", GIB.to_string(), GIB - 1024),
            ("/sys/fs/cgroup/memory/old/memory.limit_in_bytes", GIB.to_string(), GIB - 1024),
            ("/sys/fs/cgroup/other/memory.max", GIB.to_string(), 8 * GIB),
        ];
        for (file, contents, expected) in cases {
            let read = |path: &Path| match path.to_str()? {
                "/proc/self/status" => Some("VmSize: 4 kB\nVmData: 2 kB\nVmRSS: 1 kB".into()),
                "/proc/meminfo" => Some("MemAvailable: 8388608 kB".into()),
                "/proc/self/cgroup" => {
                    Some("3:cpu:/other\n2:blkio,memory:/old/own\n0::/jobs/own".into())
                }
                other => (other == file).then(|| contents.clone()),
            };
            assert_eq!(available_by(&read), Some(expected), "{file}");
        }
    }
}
