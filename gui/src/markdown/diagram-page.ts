import { renderDiagram } from "./render-diagram.ts";

window.renderDiagram = renderDiagram;
