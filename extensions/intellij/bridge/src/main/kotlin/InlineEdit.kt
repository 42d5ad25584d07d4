package axle.bridge

import axle.protocol.*
import java.io.File
import java.util.concurrent.ConcurrentLinkedQueue
import kotlinx.coroutines.*
import kotlinx.coroutines.channels.Channel

private typealias Wish = InlineEditSyncParams.() -> InlineEditSyncParams

/**
 * One inline edit, or one Apply. While it is undecided it holds old and new lines together, and the IDE saves files by
 * itself. So it runs on a copy in a tab of its own, and reaches the file as one edit at the end.
 */
internal class InlineEdit(private val core: Core, private val workbench: Workbench, private val start: InlineEditStartParams) {
    private val wishes = ConcurrentLinkedQueue<Wish>()
    private val due = Channel<Unit>(Channel.CONFLATED)
    private var shown: InlineEditView? = null

    private val buttons = listOf(
        Button("Accept", "control alt Y") { decide("accept", it) },
        Button("Reject", "control alt N") { decide("reject", it) },
        Button("Accept All", "control shift ENTER") { decide("accept", null) },
        Button("Reject All", "control shift BACK_SPACE") { decide("reject", null) },
        Button("Refine", "control alt QUOTE") { refine(null) },
    )

    suspend fun refine(given: String?) {
        val instruction = workbench.instruction(given, "What else should change?") ?: return
        wish { copy(instruction = instruction) }
    }

    /** Returns once the edit has ended. However that comes, a copy that does not reach the file is kept. */
    suspend fun run() {
        val draft = workbench.newDraft(start.path, start.text, buttons) { due.trySend(Unit) }
        var tab: Job? = null
        try {
            // To close the tab is to reject what is left.
            follow(draft) { line -> tab = core.scope.launch { draft.open(line) }.apply { invokeOnCompletion { decide("reject", null) } } }
            tab?.cancelAndJoin()
            write(draft.text().takeIf { it != start.text } ?: return)
        } catch (error: Exception) {
            // Nothing here may suspend: the project may be closing, and an IDE that quits does not wait.
            draft.text().takeIf { it != start.text }?.let { left ->
                core.scope.launch { workbench.showDiff(Diff(start.path, "not applied", start.text, Diff.Fixed(left))) }
                workbench.keep(start.path, left)
            }
            tab?.cancel()
            throw error
        }
        workbench.openFile(start.path, null)
    }

    private suspend fun follow(draft: Draft, open: (line: Int) -> Unit) {
        val client = core.client()
        val editId = client.request(Methods.inlineEditStart, start).editId
        val listener = client.on(Notifications.inlineEditChanged) { if (it.editId == editId) due.trySend(Unit) }
        val ending = client.closed.invokeOnCompletion { due.trySend(Unit) }
        try {
            while (shown?.state != "ended") {
                if (shown != null && wishes.isEmpty()) due.receive()
                val report = InlineEditSyncParams(editId, draft.text(), shown?.revision ?: 0)
                val view = client.request(Methods.inlineEditSync, wishes.poll()?.invoke(report) ?: report)
                // A key press got there first. It has asked for another view, which the core works out around it.
                if (!draft.show(report.text, view)) continue

                val first = view.hunks.firstOrNull()?.startLine ?: view.waiting.firstOrNull() ?: 1
                if (shown == null && view.state != "ended") open(first.toInt())
                shown = view
                view.message?.let(workbench::report)
            }
        } finally {
            listener.close()
            ending.dispose()
            client.post(Methods.inlineEditClose, InlineEditCloseParams(editId))
        }
    }

    private suspend fun write(result: String) {
        val (path, original) = start
        val now = core.editors.buffer(path)?.text
        if (now == null && original.isEmpty()) {
            core.request(Methods.codeApply, CodeApplyParams(path, before = null, after = result))
            return
        }
        val edit = now?.let { smallestEdit(original, result).movedPast(smallestEdit(original, it)) }
        if (edit == null || !core.editors.replace(path, now, edit)) {
            throw AxleError("${File(path).name} is read-only, or has changed in the same place.")
        }
    }

    /** For the hunk at or after [line]. Without one, for all. */
    private fun decide(decision: String, line: Int?) = wish {
        val hunks = shown?.hunks.orEmpty()
        val hunk = line?.let { hunks.find { it.endLine >= line } ?: hunks.lastOrNull() ?: return@wish this }
        copy(decision = decision, hunk = hunk?.id)
    }

    private fun wish(wish: Wish) {
        wishes += wish
        due.trySend(Unit)
    }
}

internal suspend fun Workbench.instruction(given: String?, question: String) = given?.ifBlank { null } ?: ask(question)?.ifBlank { null }
