package axle.bridge

import java.io.File

private const val PREFIX = "edit-"

/** Saves a version of [path] that exists only in a tab which is about to go. */
internal fun Workbench.keep(path: String, text: String) {
    val file = File.createTempFile(PREFIX, "-${File(path).name}", keptEdits.apply { mkdirs() }).apply { writeText(text) }
    report("The edit of ${File(path).name} was not applied. It is kept in $file.")
}

/** For a project that opens, since nobody sees the notice of one that closes. */
fun Workbench.recallKeptEdits() {
    if (keptEdits.list().orEmpty().any { it.startsWith(PREFIX) }) report("Unfinished edits are kept in $keptEdits until you delete them.")
}
