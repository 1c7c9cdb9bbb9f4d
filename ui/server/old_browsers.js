// Runs before Streamlit, which is written for the newest browsers only. This file keeps to what any browser can read.
(function () {
  try {
    new RegExp("a", "v"); // Nothing can stand in for this, so without it the page would stay blank.
  } catch (error) {
    document.addEventListener("DOMContentLoaded", function () {
      document.body.innerHTML = "";
      window.pvloopTooOld.forEach(function (words) {
        var line = document.body.appendChild(document.createElement("p"));
        line.style.cssText = "font: 1.2rem/1.4 sans-serif; margin: 1.5rem";
        line.textContent = words;
      });
    });
  }
  function supply(owner, name, value) {
    if (!owner[name]) Object.defineProperty(owner, name, { value: value, configurable: true, writable: true });
  }
  supply(Object.getPrototypeOf(Object.getPrototypeOf([].keys())), "toArray", function () {
    return Array.from(this);
  });
  supply(Promise, "withResolvers", function () {
    var parts = {};
    parts.promise = new this(function (resolve, reject) {
      parts.resolve = resolve;
      parts.reject = reject;
    });
    return parts;
  });
})();
