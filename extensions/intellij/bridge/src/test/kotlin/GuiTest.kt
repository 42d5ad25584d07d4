package axle.bridge

import axle.protocol.*
import java.io.File
import java.net.HttpURLConnection
import java.net.URI
import kotlin.test.*
import kotlinx.serialization.json.JsonPrimitive
import org.junit.Assume.assumeTrue

class GuiTest {
    private fun writes(path: String, content: String) = calls("write_to_file", "path" to path, "content" to content)

    @Test
    fun `a whole task runs, and what the user types into the proposal is what is written`() =
        setUp(writes("𝒳.txt", "a 🦀\r\nb\r\n"), says("Done ", "🎉")) {
            val page = openPage()
            page.startTurn("write 𠮷")
            val approval = page.event("approval.requested")

            page.post("showDiff", "taskId" to page.taskId, "itemId" to approval.field("itemId")!!)
            val proposed = assertIs<Diff.Editable>(desk.diffs.receive().after)
            assertEquals("a 🦀\nb\n", proposed.text)
            proposed.onEdit("a 🦀\nmine\n")
            page.allow(approval)

            assertEquals("done", page.turnStatus())
            assertEquals("closed proposed, editable", desk.shown.receive())
            assertEquals("a 🦀\r\nmine\r\n", workspace.resolve("𝒳.txt").readText())
            assertContains(model.requests.first(), "write 𠮷")
            assertContains(page.request("task/read", "taskId" to page.taskId).toString(), "Done 🎉")
            desk.refreshes.receive()

            proposed.onEdit("too late\n")
            assertContains(desk.shown.receive(), "problem Axle did not take your change")
            assertEquals("too late\n", assertIs<Diff.Fixed>(desk.diffs.receive().after).text)

            page.post(
                "showReview",
                "taskId" to page.taskId,
                "path" to workspace.resolve("𝒳.txt").path,
                "from" to JsonPrimitive(0),
            )
            val buttons = desk.diffs.receive().buttons.associate { it.label to it.press }
            assertFailsWith<AxleError> { buttons.getValue("Keep Change")(99) }
            buttons.getValue("Revert File")(1)
            assertFalse(workspace.resolve("𝒳.txt").exists())
            assertEquals("closed review", desk.shown.receive())
            assertEquals(emptyList(), kept())
        }

    private suspend fun Setting.typeIntoProposal(text: String) {
        val page = openPage()
        page.startTurn("write")
        val approval = page.event("approval.requested")
        page.post("showDiff", "taskId" to page.taskId, "itemId" to approval.field("itemId")!!)
        assertIs<Diff.Editable>(desk.diffs.receive().after).onEdit(text)
    }

    @Test
    fun `what was typed into a proposal is kept when the core dies`() = setUp(writes("a.txt", "a\n")) {
        typeIntoProposal("mine\n")
        up().process!!.destroyForcibly()
        while ("It is kept in" !in desk.shown.receive()) continue
        assertEquals(listOf("mine\n"), kept())
    }

    @Test
    fun `what was typed into a proposal is kept when the project closes`() = setUp(writes("a.txt", "a\n")) {
        typeIntoProposal("mine\n")
        closeProject()
        assertEquals(listOf("mine\n"), kept())
    }

    @Test
    fun `a turn is cancelled`() = setUp(says("One ", "two ", hangs = true)) {
        val page = openPage()
        page.startTurn("count")
        page.event("item.delta")
        page.request("turn/cancel", "taskId" to page.taskId)
        assertEquals("cancelled", page.turnStatus())
    }

    @Test
    fun `a message of 10 MB passes both ways`() = setUp {
        // An answer repeats its request's id, and is only taken if that is the same.
        val id = "🦀 é \"quoted\" \\ and plain words here\n".repeat(260_000)
        assertTrue(id.toByteArray().size > 10_000_000)
        assertEquals(JsonPrimitive("pong"), openPage().request("ping", id = id))
    }

    @Test
    fun `an unsaved file is edited in the editor, with its own line ends, and stays as it was on disk`() =
        setUp(calls("read_file", "path" to "a.txt"), writes("a.txt", "one\n2\ntyped\n"), says("Done")) {
            val file = workspace.resolve("a.txt").apply { writeText("one\r\ntwo\r\n") }
            desk.unsaved[file.path] = Buffer("one\ntwo\ntyped\n", "\r\n")
            val page = openPage()
            page.startTurn("edit", yes = true)

            assertEquals("done", page.turnStatus())
            assertContains(model.requests[1], "typed")
            assertEquals(listOf(Replacement(4, 7, "2")), desk.edits)
            assertEquals("one\r\ntwo\r\n", file.readText())
        }

    /** Runs a script through the console, and gives all that was shown until it ended. */
    private suspend fun Setting.watch(script: String): String {
        workspace.resolve("a.js").writeText(script)
        val page = openPage()
        page.startTurn("run", yes = true)
        var commandId = page.event("item.started").field("item")?.field("commandId")
        while (commandId == null) commandId = page.event("item.started").field("item")?.field("commandId")

        page.post("openTerminal", "taskId" to page.taskId, "commandId" to commandId, "title" to "node\na.js")
        var seen = desk.shown.receive()
        while (!seen.endsWith("Axle: node a.js")) seen += desk.shown.receive()
        assertEquals("done", page.turnStatus())
        return seen
    }

    @Test
    fun `a running command is shown in a console without its colours, and stopped from it`() =
        setUp(calls("execute_command", "command" to "node a.js"), says("Done")) {
            val seen = watch("console.log('\\x1b[31mred'); setInterval(() => {}, 1000)")
            assertContains(seen, "red")
            assertFalse("[31m" in seen)
        }

    @Test
    fun `a running command is typed into`() = setUp(calls("execute_command", "command" to "node a.js"), says("Done")) {
        assumeTrue("On Windows a command takes no input.", File.separatorChar == '/')
        assertContains(watch("console.log('Name?'); process.stdin.on('data', (name) => console.log('red ' + name))"), "red Ada")
    }

    @Test
    fun `unknown messages and fields are passed over, and only web links open`() = setUp {
        val page = Page(this)
        page.channel.send(ToGui.Navigate(to = "history"))
        page.channel.fromPage("not JSON")
        page.post("fromALaterRelease")
        page.post("ready", "later" to "field")
        page.connect()
        assertEquals("history", page.next("navigate").text("to"))

        page.post("openLink", "url" to "file:///notes.txt")
        assertEquals("problem Axle opens only http and https links.", desk.shown.receive())
        page.post("openFile", "path" to "src/../a.txt", "line" to JsonPrimitive(3), "later" to "field")
        assertEquals("file ${workspace.resolve("a.txt")}:3", desk.shown.receive())
    }

    @Test
    fun `the page is served with its policy, and no file outside its folder is`() {
        GuiPage(dist.resolve("gui"), "send(text);") { Theme(true, mapOf("font-family" to "\"Ünter\"")) }.use { page ->
            fun get(name: String) = URI(page.url.replace("index.html", name)).toURL().openConnection() as HttpURLConnection

            assertContains(get("index.html").inputStream.reader().readText(), "host.js")
            assertContains(get("index.html").getHeaderField("Content-Security-Policy"), "default-src 'none'")
            assertContains(get("host.js").inputStream.reader().readText(), """"\"\u00dcnter\""""")
            assertTrue(dist.resolve("gui.stamp").exists())
            assertEquals(404, get("%2e%2e/gui.stamp").responseCode)
        }
    }

    @Test
    fun `an edit never splits a character, and a fix quotes the lines around its problem`() {
        assertEquals(Replacement(1, 3, "😁"), smallestEdit("a😀b", "a😁b"))
        assertEquals(Replacement(2, 2, "a"), smallestEdit("aa", "aaa"))

        val text = (1..40).joinToString("") { "line $it\n" }
        val cursor = text.indexOf("20").let { Cursor("/a.kt", text, it, it) }
        val problem = Diagnostic(path = "/a.kt", line = 20, severity = "error", message = "No such name")
        val draft = fixProblems(cursor, listOf(problem, problem.copy(line = 21)))
        assertEquals("Fix this in a.kt:\n- Line 20: No such name", draft.text)
        assertEquals("a.kt:10-30", draft.context!!.single().name)
        assertEquals("a.kt:1-40", addToChat(cursor).context!!.single().name)
    }
}
