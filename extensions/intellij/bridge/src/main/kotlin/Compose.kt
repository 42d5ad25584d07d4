package axle.bridge

import axle.protocol.*
import java.io.File

private const val LINES_AROUND_PROBLEM = 10

// What the editor's actions bring to the chat.

fun addToChat(cursor: Cursor) = ToGui.Compose(context = listOf(selectionOrAll(cursor)))

fun explain(cursor: Cursor) = ToGui.Compose(text = "/explain", context = listOf(selectionOrAll(cursor)), send = true)

fun fixProblems(cursor: Cursor, known: List<Diagnostic>): ToGui.Compose {
    val lines = cursor.lines()
    val problems = known.filter { it.path == cursor.path && it.line in lines }
    if (problems.isEmpty()) throw AxleError("The editor shows no problem on these lines.")

    var (start, end) = cursor.start to cursor.end
    repeat(LINES_AROUND_PROBLEM + 1) {
        start = cursor.text.lastIndexOf('\n', start - 1)
        end = cursor.text.indexOf('\n', end).let { if (it < 0) cursor.text.length else it + 1 }
    }
    val around = excerpt(Cursor(cursor.path, cursor.text, start + 1, end))
    val list = problems.joinToString("\n") { "- Line ${it.line}: ${it.message}" }
    return ToGui.Compose(text = "Fix this in ${nameOf(cursor)}:\n$list", context = listOf(around), send = true)
}

private fun nameOf(cursor: Cursor) = cursor.path?.let { File(it).name } ?: "Output"

private fun selectionOrAll(cursor: Cursor) =
    excerpt(if (cursor.start < cursor.end) cursor else Cursor(cursor.path, cursor.text, 0, cursor.text.length))

private fun excerpt(cursor: Cursor): ContextItem {
    val lines = cursor.lines()
    val range = if (lines.last > lines.first) "${lines.first}-${lines.last}" else "${lines.first}"
    val name = "${nameOf(cursor)}:$range"
    return ContextItem(name = name, content = cursor.selected, path = cursor.path, startLine = lines.first, endLine = lines.last)
}
