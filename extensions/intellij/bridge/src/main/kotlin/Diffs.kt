package axle.bridge

import axle.protocol.*
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.atomic.*
import kotlinx.coroutines.*

private const val NOT_REVISED = "Axle did not take your change to the proposal, so Allow writes the file without it."

/** The IDE's diff view on what the core proposes or has done. The core makes every change. */
internal class Diffs(private val core: Core, private val workbench: Workbench) {
    private val proposals = ConcurrentHashMap.newKeySet<String>()

    suspend fun show(item: ToHost.ShowDiff) {
        val task = core.request(Methods.taskRead, TaskReadParams(taskId = item.taskId, limit = 1))
        val approval = task.approvals.find { it.itemId == item.itemId }
        if (approval != null) return propose(item.taskId, approval.approvalId, task.seq)

        val texts = core.request(Methods.diffRead, DiffReadParams(taskId = item.taskId, itemId = item.itemId))
        val note = (if (texts.proposed) "proposed" else "Axle's change") + (if (texts.partial) ", excerpts" else "")
        workbench.showDiff(Diff(texts.path, note, side(texts.before), Diff.Fixed(side(texts.after))))
    }

    suspend fun review(file: ToHost.ShowReview) {
        val taskId = file.taskId
        val texts = core.request(Methods.reviewFile, ReviewFileParams(taskId, path = file.path, from = file.from, to = file.to))
        val path = texts.path
        if (file.from != 0L || file.to != null || texts.after == null) {
            return workbench.showDiff(Diff(path, "compared", side(texts.before), Diff.Fixed(side(texts.after))))
        }

        suspend fun hunkAt(line: Int): String {
            val hunks = core.request(Methods.reviewRead, ReviewReadParams(taskId)).files.find { it.path == path }?.hunks
            return hunks?.find { line in it.firstLine..it.lastLine }?.id
                ?: throw AxleError("Put the cursor in one of Axle's changes first.")
        }

        suspend fun keep(hunk: String?) = core.request(Methods.reviewKeep, ReviewKeepParams(taskId, path = path, hunk = hunk))

        suspend fun revert(hunk: String?) {
            val result = core.request(Methods.reviewRevert, ReviewRevertParams(taskId, path = path, hunk = hunk))
            workbench.refresh()
            val refused = result.files.find { it.action in setOf("conflict", "lost", "failed") }
            if (refused != null) throw AxleError("The file was not reverted. ${refused.reason.orEmpty()}")
        }

        showUntilDone { done ->
            val buttons = listOf(
                Button("Keep Change") { keep(hunkAt(it)) },
                Button("Revert Change") { revert(hunkAt(it)) },
                Button("Keep File") { keep(null).also { done.complete() } },
                Button("Revert File") { revert(null).also { done.complete() } },
            )
            Diff(path, "review", side(texts.before), Diff.TheFile, buttons)
        }
    }

    /** What the user types on the right is what Allow writes. The view closes with the answer. */
    private suspend fun propose(taskId: String, approvalId: String, seq: Long) {
        val client = core.client()
        val texts = client.request(Methods.approvalRead, ApprovalReadParams(taskId = taskId, approvalId = approvalId))
        val lineEnd = texts.after.orEmpty().lineEnd()
        val failing = AtomicBoolean()
        val latest = AtomicReference<String?>()
        val after = Diff.Editable(side(texts.after)) { typed ->
            latest.set(typed)
            val revision = ApprovalReviseParams(taskId = taskId, approvalId = approvalId, text = typed.replace("\n", lineEnd))
            // Undispatched, so that revisions go out in the order of the keys, and before a later Allow.
            core.scope.launch(start = CoroutineStart.UNDISPATCHED) {
                try {
                    client.request(Methods.approvalRevise, revision)
                    failing.set(false)
                } catch (error: AxleError) {
                    if (failing.getAndSet(true)) return@launch
                    workbench.report("$NOT_REVISED ${error.reason}")
                    workbench.showDiff(Diff(texts.path, "your version, not taken", side(texts.before), Diff.Fixed(typed)))
                }
            }
        }

        // A second view of one proposal would overwrite what was typed in the first.
        if (!proposals.add(approvalId)) throw AxleError("This change is already open in a tab.")
        try {
            showUntilDone { done ->
                val listener = client.on(Notifications.taskEvent) {
                    val type = it.event.text("type")
                    val answered = type == "approval.resolved" && it.event.text("approvalId") == approvalId
                    if (it.taskId == taskId && (answered || type == "turn.completed")) done.complete()
                }
                val ending = client.closed.invokeOnCompletion { done.complete() }
                client.post(Methods.taskSubscribe, TaskSubscribeParams(taskId = taskId, afterSeq = seq))
                done.invokeOnCompletion {
                    listener.close()
                    ending.dispose()
                }
                Diff(texts.path, "proposed, editable", side(texts.before), after)
            }
        } finally {
            proposals.remove(approvalId)
            if (proposals.isEmpty()) client.post(Methods.taskUnsubscribe, TaskUnsubscribeParams(taskId = taskId))
            if (failing.get() || client.closed.isCompleted || !core.scope.isActive) latest.get()?.let { workbench.keep(texts.path, it) }
        }
    }

    /** Returns when the user closes the view, or when its job is completed, which closes it. */
    private suspend fun showUntilDone(make: (done: CompletableJob) -> Diff) = coroutineScope {
        val done = Job()
        val diff = make(done)
        val shown = launch { workbench.showDiff(diff) }
        shown.invokeOnCompletion { done.complete() }
        done.join()
        shown.cancel()
    }

    private fun side(text: String?) = text.orEmpty().forDocument()
}
