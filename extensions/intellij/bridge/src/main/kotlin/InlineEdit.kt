package axle.bridge

import java.util.concurrent.atomic.AtomicReference
import kotlinx.coroutines.*
import kotlinx.coroutines.flow.MutableStateFlow

/** One inline edit in the diff view, from its first instruction until it is applied or discarded. */
internal class InlineEdit(
    private val core: Core,
    private val workbench: Workbench,
    private val path: String,
    private val original: Cursor,
) {
    suspend fun run(instruction: String) {
        var proposed = stream(original, instruction)
        while (proposed.text != original.text) {
            val (typed, refinement) = offer(proposed.text) ?: return
            proposed = stream(proposed.grownTo(typed), refinement)
        }
    }

    /** Gives [from] back if the model fails or the user stops it, so that a failed refinement loses nothing. */
    private suspend fun stream(from: Cursor, instruction: String): Cursor = coroutineScope {
        val soFar = MutableStateFlow(from.text)
        var result = from
        val writing = launch {
            try {
                result = rewrite(core, path, from, instruction, workbench::report) { soFar.value = it }
            } catch (error: AxleError) {
                workbench.report(error.reason)
            }
        }
        workbench.showUntilDone { done ->
            writing.invokeOnCompletion { done.complete() }
            Diff(path, "Axle is writing", original.text, Diff.Live(soFar), listOf(Diff.Button("Stop") { done.complete() }))
        }
        writing.cancelAndJoin()
        result
    }

    /** Single changes are turned down by editing the right side. To refine, this gives that side and an instruction. */
    private suspend fun offer(proposed: String): Pair<String, String>? {
        val after = AtomicReference(proposed)
        var refinement: String? = null
        workbench.showUntilDone { done ->
            val apply = Diff.Button("Apply") {
                if (!core.editors.replace(path, original.text, smallestEdit(original.text, after.get()))) {
                    throw AxleError("The file has changed since, or is read-only. Copy what you need from this view, or ask again.")
                }
                done.complete()
                workbench.openFile(path, null)
            }
            val refine = Diff.Button("Refine") {
                refinement = workbench.ask("What else should change?")?.ifBlank { null }
                if (refinement != null) done.complete()
            }
            val discard = Diff.Button("Discard") { done.complete() }
            Diff(path, "apply this?", original.text, Diff.Editable(proposed, after::set), listOf(apply, refine, discard))
        }
        return refinement?.let { after.get() to it }
    }
}
