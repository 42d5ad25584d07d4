package axle.bridge

import axle.protocol.*
import kotlinx.coroutines.channels.Channel

/**
 * Runs an inline edit on a copy of the text, and gives the result with its passage selected. An edit in progress holds
 * old and new lines together, and the IDE saves documents by itself, so it must never be in one.
 */
internal suspend fun rewrite(
    core: Core,
    path: String,
    cursor: Cursor,
    instruction: String,
    warn: (String) -> Unit,
    show: (soFar: String) -> Unit,
): Cursor {
    val client = core.client()
    val lines = cursor.lines()
    val endLine = lines.last.takeIf { cursor.start < cursor.end }
    val start = InlineEditStartParams(
        path = path,
        text = cursor.text,
        startLine = lines.first,
        endLine = endLine,
        instruction = instruction,
    )
    val editId = client.request(Methods.inlineEditStart, start).editId

    val changed = Channel<Unit>(Channel.CONFLATED)
    val listener = client.on(Notifications.inlineEditChanged) { if (it.editId == editId) changed.trySend(Unit) }
    val ending = client.closed.invokeOnCompletion { changed.trySend(Unit) }
    val text = StringBuilder(cursor.text)
    var view: InlineEditView? = null
    var end = cursor.end
    try {
        while (view?.state != "ended") {
            if (view?.state == "streaming") changed.receive()
            val decision = "accept".takeIf { view?.state == "reviewing" }
            val report = InlineEditSyncParams(
                editId = editId,
                text = text.toString(),
                revision = view?.revision ?: 0,
                decision = decision,
            )
            view = client.request(Methods.inlineEditSync, report)
            view.edits.asReversed().forEach { text.replace(it.start.toInt(), it.end.toInt(), it.text) }
            view.message?.let(warn)

            val all = text.split('\n')
            val removed = view.hunks.flatMap { it.removed }.toSet()
            show(all.filterIndexed { at, _ -> at + 1L !in removed }.joinToString("\n").forDocument())
            // With nothing selected, only the core knows where the statement ends.
            view.waiting.lastOrNull()?.let { last ->
                end = maxOf(end, cursor.text.length - all.drop(last.toInt()).sumOf { it.length + 1 })
            }
        }
        return Cursor(path, cursor.text, cursor.start, end).grownTo(text.toString().forDocument())
    } finally {
        listener.close()
        ending.dispose()
        client.post(Methods.inlineEditClose, InlineEditCloseParams(editId = editId))
    }
}
