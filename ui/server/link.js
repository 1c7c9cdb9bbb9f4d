// Runs before Streamlit. It keeps a tab and its server in step, with ui/session/connection.py.
(() => {
  const LONGEST_HOLD = 60000;
  const LONGEST_SILENCE = 15000;

  // The address follows each move of a slider. Were each a step in the history, Back would never leave the page.
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) =>
    new URL(url, location.href).pathname === location.pathname
      ? history.replaceState(state, title, url)
      : push(state, title, url);

  // A restarted server knows no button until it has run the page once. So after a reconnection only the first request
  // goes out, and the rest wait for the end of its run.
  let socket = null, heardAt = Date.now(), hold = null, waiting = [];
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    if (!this.url.includes("_stcore/stream")) return send.call(this, message);
    if (this === socket) return hold ? void waiting.push(message.slice()) : send.call(this, message);
    hold = socket && { run: link.run, since: Date.now() };
    socket = this;
    heardAt = Date.now();
    this.addEventListener("message", () => (heardAt = Date.now()));
    send.call(this, message);
  };

  // The component sets `run`, which is new at each run, and `report`, which asks for one.
  const link = (window.pvloopLink = { run: null, report: null, check });
  let isLost = false;

  function ask() {
    const editions = {};
    for (const element of document.querySelectorAll('[class*="st-key-"]')) {
      const [, name, edition] = /st-key-(\w+)--(\d+)/.exec(element.className) ?? [];
      if (name) editions[name] = Number(edition);
    }
    link.report({ at: Date.now(), editions });
  }

  function check(app) {
    const isConnected = app.dataset.testConnectionState === "CONNECTED";
    if (isConnected === isLost) {
      // Also when it is lost, so that the first request names the widgets on screen, whoever makes it.
      isLost = !isConnected;
      heardAt = Date.now();
      return ask();
    }
    if (isLost) return;
    const hasRun = link.run !== hold?.run && app.dataset.testScriptState === "notRunning";
    if (hold && (hasRun || Date.now() - hold.since > LONGEST_HOLD)) {
      hold = null;
      for (const message of waiting.splice(0)) send.call(socket, message);
    }
    // A page that waits for something polls. If no answer comes, its polling has died, and a whole run revives it.
    const isWaiting = getComputedStyle(app).getPropertyValue("--pvloop-waiting");
    if (isWaiting && !hold && !document.hidden && Date.now() - heardAt > LONGEST_SILENCE) {
      heardAt = Date.now();
      ask();
    }
  }
})();
