// Made from protocol/ by "npm run generate". Do not edit.
package axle.protocol

import kotlinx.serialization.KSerializer
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable
import kotlinx.serialization.json.JsonElement
import kotlinx.serialization.json.JsonObject
import kotlinx.serialization.serializer

const val PROTOCOL_VERSION = 1L
const val DEBUG_PORT = 9876

class Method<P, R>(val name: String, val params: KSerializer<P>, val result: KSerializer<R>)

class Notification<P>(val name: String, val params: KSerializer<P>)

object Methods {
    val initialize = Method("initialize", serializer<InitializeParams>(), serializer<InitializeResult>())
    val ping = Method("ping", serializer<Empty>(), serializer<String>())
    val channelSend = Method("channel/send", serializer<ChannelSendParams>(), serializer<Empty>())
    val channelClose = Method("channel/close", serializer<ChannelCloseParams>(), serializer<Empty>())
    val fileSaved = Method("file/saved", serializer<FileSavedParams>(), serializer<Empty>())
    val taskRead = Method("task/read", serializer<TaskReadParams>(), serializer<TaskView>())
    val taskSubscribe = Method("task/subscribe", serializer<TaskSubscribeParams>(), serializer<Empty>())
    val taskUnsubscribe = Method("task/unsubscribe", serializer<TaskUnsubscribeParams>(), serializer<Empty>())
    val approvalRead = Method("approval/read", serializer<ApprovalReadParams>(), serializer<Sides>())
    val approvalRevise = Method("approval/revise", serializer<ApprovalReviseParams>(), serializer<Empty>())
    val diffRead = Method("diff/read", serializer<DiffReadParams>(), serializer<DiffReadResult>())
    val codeApply = Method("code/apply", serializer<CodeApplyParams>(), serializer<Empty>())
    val reviewRead = Method("review/read", serializer<ReviewReadParams>(), serializer<ReviewReadResult>())
    val reviewFile = Method("review/file", serializer<ReviewFileParams>(), serializer<Sides>())
    val reviewKeep = Method("review/keep", serializer<ReviewKeepParams>(), serializer<Empty>())
    val reviewRevert = Method("review/revert", serializer<ReviewRevertParams>(), serializer<Restored>())
    val commandWatch = Method("command/watch", serializer<CommandWatchParams>(), serializer<CommandWatchResult>())
    val commandStop = Method("command/stop", serializer<CommandStopParams>(), serializer<Empty>())
    val commandWrite = Method("command/write", serializer<CommandWriteParams>(), serializer<Empty>())
    val completionInline = Method("completion/inline", serializer<CompletionInlineParams>(), serializer<CompletionInlineResult?>())
    val completionAccepted = Method("completion/accepted", serializer<Empty>(), serializer<Empty>())
    val completionStatus = Method("completion/status", serializer<CompletionStatusParams>(), serializer<CompletionStatus>())
    val completionConfigure = Method("completion/configure", serializer<CompletionConfigureParams>(), serializer<CompletionStatus>())
    val completionRates = Method("completion/rates", serializer<Empty>(), serializer<CompletionRatesResult>())
    val inlineEditStart = Method("inlineEdit/start", serializer<InlineEditStartParams>(), serializer<InlineEditStartResult>())
    val inlineEditSync = Method("inlineEdit/sync", serializer<InlineEditSyncParams>(), serializer<InlineEditView>())
    val inlineEditClose = Method("inlineEdit/close", serializer<InlineEditCloseParams>(), serializer<Empty>())
    val hostReadUnsaved = Method("host/readUnsaved", serializer<HostReadUnsavedParams>(), serializer<HostReadUnsavedResult?>())
    val hostReplaceText = Method("host/replaceText", serializer<HostReplaceTextParams>(), serializer<HostReplaceTextResult>())
    val hostOpenFiles = Method("host/openFiles", serializer<Empty>(), serializer<HostOpenFilesResult>())
    val hostSelection = Method("host/selection", serializer<Empty>(), serializer<HostSelectionResult?>())
    val hostDiagnostics = Method("host/diagnostics", serializer<HostDiagnosticsParams>(), serializer<HostDiagnosticsResult>())
    val hostTerminalText = Method("host/terminalText", serializer<Empty>(), serializer<HostTerminalTextResult?>())
    val hostGetSecret = Method("host/getSecret", serializer<HostGetSecretParams>(), serializer<HostGetSecretResult?>())
    val hostSetSecret = Method("host/setSecret", serializer<HostSetSecretParams>(), serializer<Empty>())
}

object Notifications {
    val channelMessage = Notification("channel/message", serializer<ChannelMessageParams>())
    val taskEvent = Notification("task/event", serializer<TaskEvent>())
    val commandOutput = Notification("command/output", serializer<CommandOutputParams>())
    val configChanged = Notification("config/changed", serializer<Empty>())
    val completionStatusChanged = Notification("completion/statusChanged", serializer<CompletionStatus>())
    val inlineEditChanged = Notification("inlineEdit/changed", serializer<InlineEditChangedParams>())
}

@Serializable
data object Empty

@Serializable
data class InitializeParams(
    val protocolVersion: Long,
    val client: InitializeParamsClient,
    val workspaceRoots: List<String>,
    val capabilities: InitializeParamsCapabilities? = null,
    val token: String? = null,
)

@Serializable
data class InitializeParamsClient(
    val name: String,
)

@Serializable
data class InitializeParamsCapabilities(
    val host: List<String>? = null,
)

@Serializable
data class InitializeResult(
    val protocolVersion: Long,
    val version: String,
    val workspaceRoots: List<String>,
)

@Serializable
data class ChannelSendParams(
    val channel: String,
    val message: JsonElement,
)

@Serializable
data class ChannelCloseParams(
    val channel: String,
)

@Serializable
data class FileSavedParams(
    val path: String,
)

@Serializable
data class TaskReadParams(
    val taskId: String,
    val limit: Long? = null,
    val before: Long? = null,
)

@Serializable
data class TaskView(
    val seq: Long,
    val task: TaskInfo,
    val items: List<JsonElement>,
    val hasOlder: Boolean,
    val open: List<Long>,
    val turn: TaskViewTurn? = null,
    val window: ContextWindow? = null,
    val todos: List<Todo>? = null,
    val approvals: List<Approval>,
    val questions: List<Question>,
    val queue: List<QueuedMessage>,
)

@Serializable
data class TaskInfo(
    val id: String,
    val title: String,
    val workspaceRoots: List<String>,
    val mode: String,
    val model: String? = null,
    val status: String,
    val live: Boolean? = null,
    val waiting: Boolean? = null,
    val usage: Usage,
    val createdAt: Double,
    val updatedAt: Double,
)

@Serializable
data class Usage(
    val input: Double,
    val output: Double,
    val cacheRead: Double,
    val cacheWrite: Double,
    val cost: Double?,
)

@Serializable
data class TaskViewTurn(
    val turnId: String,
    val model: String,
    val usage: Usage? = null,
    val error: String? = null,
    val handedTo: String? = null,
)

@Serializable
data class ContextWindow(
    val used: Double,
    val size: Double? = null,
)

@Serializable
data class Todo(
    val text: String,
    val status: String,
)

@Serializable
data class Approval(
    val approvalId: String,
    val itemId: Long,
    val tool: String,
    val subject: String,
    val reason: String,
    val diff: FileDiff? = null,
    val rules: List<String>,
)

@Serializable
data class FileDiff(
    val path: String,
    val change: String,
    val patch: String,
    val added: Long,
    val removed: Long,
)

@Serializable
data class Question(
    val questionId: String,
    val itemId: Long,
    val question: String,
    val options: List<String>,
)

@Serializable
data class QueuedMessage(
    val text: String,
    val context: List<ContextItem>? = null,
    val images: List<Image>? = null,
    val prompt: String? = null,
    val messageId: String,
)

@Serializable
data class ContextItem(
    val name: String,
    val description: String? = null,
    val content: String,
    val path: String? = null,
    val startLine: Long? = null,
    val endLine: Long? = null,
)

@Serializable
data class Image(
    val mediaType: String,
    val data: String,
)

@Serializable
data class TaskSubscribeParams(
    val taskId: String,
    val afterSeq: Long? = null,
)

@Serializable
data class TaskUnsubscribeParams(
    val taskId: String,
)

@Serializable
data class ApprovalReadParams(
    val taskId: String,
    val approvalId: String,
)

@Serializable
data class Sides(
    val path: String,
    val before: String?,
    val after: String?,
)

@Serializable
data class ApprovalReviseParams(
    val taskId: String,
    val approvalId: String,
    val text: String,
)

@Serializable
data class DiffReadParams(
    val taskId: String,
    val itemId: Long,
)

@Serializable
data class DiffReadResult(
    val path: String,
    val before: String?,
    val after: String?,
    val proposed: Boolean,
    val partial: Boolean,
)

@Serializable
data class CodeApplyParams(
    val path: String,
    val before: String?,
    val after: String,
)

@Serializable
data class ReviewReadParams(
    val taskId: String,
    val from: Long? = null,
    val to: Long? = null,
)

@Serializable
data class ReviewReadResult(
    val files: List<ReviewFile>,
    val omitted: Long,
)

@Serializable
data class ReviewFile(
    val path: String,
    val change: String,
    val added: Long,
    val removed: Long,
    val kept: Boolean,
    val hunks: List<ReviewHunk>,
    val note: String? = null,
)

@Serializable
data class ReviewHunk(
    val id: String,
    val patch: String,
    val firstLine: Long,
    val lastLine: Long,
    val added: Long,
    val removed: Long,
    val kept: Boolean,
)

@Serializable
data class ReviewFileParams(
    val taskId: String,
    val from: Long? = null,
    val to: Long? = null,
    val path: String,
)

@Serializable
data class ReviewKeepParams(
    val taskId: String,
    val path: String? = null,
    val hunk: String? = null,
)

@Serializable
data class ReviewRevertParams(
    val taskId: String,
    val path: String,
    val hunk: String? = null,
    val onConflict: String? = null,
)

@Serializable
data class Restored(
    val files: List<RestoredFile>,
    val conversation: Boolean,
)

@Serializable
data class RestoredFile(
    val path: String,
    val action: String,
    val reason: String? = null,
    val diff: FileDiff? = null,
)

@Serializable
data class CommandWatchParams(
    val taskId: String,
    val commandId: Long,
)

@Serializable
data class CommandWatchResult(
    val exitCode: Long,
)

@Serializable
data class CommandStopParams(
    val taskId: String,
    val commandId: Long,
)

@Serializable
data class CommandWriteParams(
    val taskId: String,
    val commandId: Long,
    val data: String,
)

@Serializable
data class CompletionInlineParams(
    val path: String,
    val text: String,
    val offset: Long,
    val language: String? = null,
    val manual: Boolean? = null,
)

@Serializable
data class CompletionInlineResult(
    val text: String,
)

@Serializable
data class CompletionStatusParams(
    val path: String? = null,
)

@Serializable
data class CompletionStatus(
    val state: String,
    val model: String? = null,
    val error: String? = null,
    val snoozedUntil: Double? = null,
    val disabledLanguages: List<String>,
    val language: String? = null,
)

@Serializable
data class CompletionConfigureParams(
    val enabled: Boolean? = null,
    val language: String? = null,
    val snoozeMinutes: Double? = null,
)

@Serializable
data class CompletionRatesResult(
    val rates: List<CompletionRatesResultRatesItem>,
)

@Serializable
data class CompletionRatesResultRatesItem(
    val model: String,
    val language: String,
    val shown: Long,
    val accepted: Long,
)

@Serializable
data class InlineEditStartParams(
    val path: String,
    val text: String,
    val startLine: Long? = null,
    val endLine: Long? = null,
    val instruction: String? = null,
    val code: String? = null,
    val hunks: List<InlineHunk>? = null,
)

@Serializable
data class InlineHunk(
    val id: String,
    val startLine: Long,
    val endLine: Long,
    val removed: List<Long>,
    val added: List<Long>,
)

@Serializable
data class InlineEditStartResult(
    val editId: String,
)

@Serializable
data class InlineEditSyncParams(
    val editId: String,
    val text: String,
    val revision: Long,
    val decision: String? = null,
    val hunk: String? = null,
    val instruction: String? = null,
)

@Serializable
data class InlineEditView(
    val revision: Long,
    val edits: List<TextEdit>,
    val state: String,
    val hunks: List<InlineHunk>,
    val waiting: List<Long>,
    val message: String? = null,
)

@Serializable
data class TextEdit(
    val start: Long,
    val end: Long,
    val text: String,
)

@Serializable
data class InlineEditCloseParams(
    val editId: String,
)

@Serializable
data class HostReadUnsavedParams(
    val path: String,
)

@Serializable
data class HostReadUnsavedResult(
    val text: String,
)

@Serializable
data class HostReplaceTextParams(
    val path: String,
    val expected: String,
    val text: String,
)

@Serializable
data class HostReplaceTextResult(
    val applied: Boolean,
)

@Serializable
data class HostOpenFilesResult(
    val paths: List<String>,
    val active: String? = null,
    val unsaved: List<String>? = null,
)

@Serializable
data class HostSelectionResult(
    val path: String,
    val text: String,
    val startLine: Long,
    val endLine: Long,
)

@Serializable
data class HostDiagnosticsParams(
    val edited: List<String>? = null,
)

@Serializable
data class HostDiagnosticsResult(
    val diagnostics: List<Diagnostic>,
)

@Serializable
data class Diagnostic(
    val path: String,
    val line: Long,
    val severity: String,
    val message: String,
    val source: String? = null,
)

@Serializable
data class HostTerminalTextResult(
    val name: String,
    val text: String,
)

@Serializable
data class HostGetSecretParams(
    val key: String,
)

@Serializable
data class HostGetSecretResult(
    val value: String,
)

@Serializable
data class HostSetSecretParams(
    val key: String,
    val value: String?,
)

@Serializable
data class ChannelMessageParams(
    val channel: String,
    val message: JsonElement,
)

@Serializable
data class TaskEvent(
    val taskId: String,
    val seq: Long,
    val event: JsonElement,
)

@Serializable
data class CommandOutputParams(
    val taskId: String,
    val commandId: Long,
    val data: String,
)

@Serializable
data class InlineEditChangedParams(
    val editId: String,
)

@Serializable
sealed interface ToHost {
    @Serializable
    @SerialName("rpc")
    data class Rpc(
        val message: JsonElement,
    ) : ToHost

    @Serializable
    @SerialName("ready")
    data object Ready : ToHost

    @Serializable
    @SerialName("saveState")
    data class SaveState(
        val state: String,
    ) : ToHost

    @Serializable
    @SerialName("openFile")
    data class OpenFile(
        val path: String,
        val line: Long? = null,
    ) : ToHost

    @Serializable
    @SerialName("openLink")
    data class OpenLink(
        val url: String,
    ) : ToHost

    @Serializable
    @SerialName("copy")
    data class Copy(
        val text: String,
    ) : ToHost

    @Serializable
    @SerialName("insertCode")
    data class InsertCode(
        val code: String,
    ) : ToHost

    @Serializable
    @SerialName("applyCode")
    data class ApplyCode(
        val code: String,
        val path: String? = null,
    ) : ToHost

    @Serializable
    @SerialName("inlineEdit")
    data class InlineEdit(
        val instruction: String? = null,
    ) : ToHost

    @Serializable
    @SerialName("showDiff")
    data class ShowDiff(
        val taskId: String,
        val itemId: Long,
    ) : ToHost

    @Serializable
    @SerialName("showReview")
    data class ShowReview(
        val taskId: String,
        val path: String,
        val from: Long,
        val to: Long? = null,
    ) : ToHost

    @Serializable
    @SerialName("openTerminal")
    data class OpenTerminal(
        val taskId: String,
        val commandId: Long,
        val title: String,
    ) : ToHost

    @Serializable
    @SerialName("saveFile")
    data class SaveFile(
        val name: String,
        val text: String,
    ) : ToHost

    @Serializable
    @SerialName("restartCore")
    data object RestartCore : ToHost
}

@Serializable
sealed interface ToGui {
    @Serializable
    @SerialName("rpc")
    data class Rpc(
        val message: JsonElement,
    ) : ToGui

    @Serializable
    @SerialName("connected")
    data class Connected(
        val workspaceRoots: List<String>,
        val state: String? = null,
    ) : ToGui

    @Serializable
    @SerialName("disconnected")
    data class Disconnected(
        val reason: String,
        val final: Boolean,
    ) : ToGui

    @Serializable
    @SerialName("navigate")
    data class Navigate(
        val to: String,
    ) : ToGui

    @Serializable
    @SerialName("compose")
    data class Compose(
        val text: String? = null,
        val context: List<ContextItem>? = null,
        val send: Boolean? = null,
    ) : ToGui
}
