package axle.bridge

import axle.protocol.*
import java.io.File

// All that the bridge needs of an IDE. Paths are native. Texts end their lines with "\n", as the IDE's documents do.

/** A document's text, and the line end that saving will give it. */
class Buffer(val text: String, val lineEnd: String)

/** The text of an editor, and the offsets of its selection. A console has no [path]. */
class Cursor(val path: String?, val text: String, val start: Int, val end: Int)

/** What the core asks of the IDE. */
interface Editors {
    suspend fun openFiles(): HostOpenFilesResult
    suspend fun buffer(path: String): Buffer?

    /** Makes one undoable edit, provided that the document still is [expected]. */
    suspend fun replace(path: String, expected: String, edit: Replacement): Boolean

    /** In the file that the user was last in, also while another kind of tab is selected. */
    suspend fun cursor(): Cursor?

    /** The text of a console that is in view, or else of the terminal. */
    suspend fun consoleText(): String?

    /** Has the [edited] files checked first. */
    suspend fun problems(edited: List<String>): List<Diagnostic>
    suspend fun secret(key: String): String?
    suspend fun setSecret(key: String, value: String?)
}

/** What the GUI asks of the IDE. */
interface Workbench {
    /** This project's folder for text that would otherwise be lost. */
    val keptEdits: File

    suspend fun openFile(path: String, line: Int?)
    suspend fun openLink(url: String)
    suspend fun copy(text: String)
    suspend fun saveFile(name: String, text: String)

    /** Null if the user gives no answer. */
    suspend fun ask(question: String): String?

    /** Shows it until the user closes it or the caller is cancelled. */
    suspend fun showDiff(diff: Diff)
    suspend fun newDraft(path: String, text: String, buttons: List<Button>, onChange: () -> Unit): Draft
    suspend fun showConsole(title: String, type: (String) -> Unit, stop: () -> Unit): Console

    /** Files may have changed on disk. */
    fun refresh()
    fun report(problem: String)
}

interface Console {
    fun print(text: String)
    fun end(exitCode: Int)
}

/** A copy of a file, which is never saved. */
interface Draft {
    fun text(): String

    /** Makes the view's edits and marks its lines, provided that the text still is [expected]. */
    suspend fun show(expected: String, view: InlineEditView): Boolean

    /** Keeps it in a tab until the user closes that or the caller is cancelled. */
    suspend fun open(line: Int)
}

/** [press] gets the cursor's line, from 1. A [key] works only in a draft's own tab. */
class Button(val label: String, val key: String? = null, val press: suspend (line: Int) -> Unit)

class Diff(val path: String, val note: String, val before: String, val after: After, val buttons: List<Button> = emptyList()) {
    sealed interface After
    class Fixed(val text: String) : After
    class Editable(val text: String, val onEdit: (String) -> Unit) : After
    data object TheFile : After
}
