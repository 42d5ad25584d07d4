package axle.bridge

data class Replacement(val start: Int, val end: Int, val text: String)

/** The one replacement that makes [after] of [before]. What they share at both ends stays, with its cursors. */
fun smallestEdit(before: String, after: String): Replacement {
    val start = before.commonPrefixWith(after).length
    val tail = before.substring(start).commonSuffixWith(after.substring(start)).length
    return Replacement(start, before.length - tail, after.substring(start, after.length - tail))
}

/** The same change, for a text that [other] has changed meanwhile. Null if the two overlap. */
internal fun Replacement.movedPast(other: Replacement): Replacement? {
    val shift = other.text.length - (other.end - other.start)
    return if (end <= other.start) this else if (start >= other.end) Replacement(start + shift, end + shift, text) else null
}

/** The IDE refuses a document with any other line end. */
fun String.forDocument(): String = replace("\r\n", "\n").replace('\r', '\n')

internal fun String.lineEnd(): String = if ("\r\n" in this) "\r\n" else "\n"

/** Counted from 1. A range that stops at the start of a line does not include that line. */
internal fun Cursor.lines(): LongRange {
    fun lineAt(offset: Int) = 1L + (0 until offset).count { text[it] == '\n' }
    return lineAt(start)..lineAt(maxOf(start, end - 1))
}

internal val Cursor.selected: String get() = text.substring(start, end)
