import "./theme/theme.css";
import "./theme/base.css";
import { createRoot } from "react-dom/client";
import { App } from "./app/app.ts";
import { connect } from "./app/connect.ts";
import { followOpenTask } from "./app/follow-open-task.ts";
import { AppContext } from "./app/hooks.ts";
import { Shell } from "./app/shell.tsx";
import { Boundary } from "./components/boundary.tsx";
import { browserHost } from "./host/browser-host.ts";
import { editorHost } from "./host/editor-host.ts";

const app = new App(editorHost() ?? browserHost());
followOpenTask(app);
connect(app);

createRoot(document.getElementById("root") as HTMLElement).render(
  <AppContext value={app}>
    <Boundary>
      <Shell />
    </Boundary>
  </AppContext>,
);
