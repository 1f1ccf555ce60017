// Every test, in one browser.
import "./page.test.js";
import "./planning.test.js";
import "./commands.test.js";
import "./slides.test.js";
