package axle.intellij

import org.cef.browser.*
import org.cef.handler.CefRequestHandlerAdapter
import org.cef.network.CefRequest

/** Whatever the browser shows can talk to the core, so a link or a dropped file must not take the GUI's place. */
internal class StayOnPage(private val url: String) : CefRequestHandlerAdapter() {
    override fun onBeforeBrowse(browser: CefBrowser?, frame: CefFrame?, request: CefRequest?, userGesture: Boolean, isRedirect: Boolean) =
        request?.url != url && request?.url != "about:blank"

    override fun onOpenURLFromTab(browser: CefBrowser?, frame: CefFrame?, targetUrl: String?, userGesture: Boolean) = true
}
