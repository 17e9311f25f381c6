package dev.tactus.sidecar;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.Budget;
import dev.tactus.Link;
import dev.tactus.faults.Faults;
import dev.tactus.sidecar.core.Credentials;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** Leaves its screenshots in target/screenshots. -Dtactus.polls=15 gives them longer charts. */
class StatusPageTest extends SidecarPair {
  private static final String HOSTILE = "<img src=x onerror=alert(1)>";
  private static final String TOKEN = "0123456789abcdef";
  private static final int POLLS = Integer.getInteger("tactus.polls", 0);

  private ChromeDriver browser;

  @Test
  void itShowsACutLinkAndItsRecoveryAndKeepsNamesAsText() throws Exception {
    browser = openBrowser();
    ScheduledExecutorService traffic = Executors.newSingleThreadScheduledExecutor();
    try (SidecarFixture site =
        SidecarFixture.start(
            "orders",
            node -> node.detectWithin(Duration.ofSeconds(1)).budget(Budget.parse("5GB/day")))) {
      Faults link = Faults.parse("loss=5%,delay=10ms,seed=" + SEED);
      site.node().setFaults(link);
      b.node().setFaults(link);
      b.node().messages().on("c").subscribe(message -> {});
      site.knowing(b).sidecar().setCredentials(new Credentials(TOKEN, null));
      traffic.scheduleAtFixedRate(
          () -> site.node().trySend("b", "c", new byte[100]), 0, 20, TimeUnit.MILLISECONDS);

      browser.get(site.url());
      SidecarFixture.until(() -> browser.findElement(By.id("token")).isDisplayed());
      browser.findElement(By.id("token")).sendKeys(TOKEN + "\n");
      awaitState("up");
      b.node().setFaults(Faults.parse("loss=100%"));
      awaitState("suspected");
      assertThat(texts("figcaption").get(6)).matches("(?s)Backlog\\s+[1-9].* unconfirmed");
      shoot("cut", 1280, "light");
      b.node().setFaults(link);
      awaitState("up");
      assertThat(texts(".reason").get(0)).isNotBlank();
      assertThat(browser.findElements(By.tagName("canvas"))).hasSize(10);
      assertThat(texts("figcaption").get(2)).matches("(?s)Queueing delay\\s+[0-9.]+ ms");
      assertThat(texts("figcaption").get(3))
          .matches("(?s)Link out\\s+sent [0-9.]+ Mbit/s\\s*capacity (unknown|[0-9.]+K? Mbit/s)");
      assertThat(texts("#spent").get(0))
          .matches(".*B of 5 GB spent in the last 1 d · forecast .*B .*");
      shoot("recovered", 1280, "light");

      site.node().addPeer(HOSTILE, a.udp());
      SidecarFixture.until(() -> texts("h2").contains(HOSTILE));
      assertThat(browser.findElements(By.tagName("img"))).isEmpty();
      assertThat(shoot("wide-dark", 1280, "dark"))
          .isNotEqualTo(shoot("narrow-light", 360, "light"));
      shoot("narrow-dark", 360, "dark");
      assertThat(browser.manage().logs().get("browser").getAll())
          .allMatch(entry -> entry.getMessage().contains("401"));

      traffic.shutdown();
      site.close();
      SidecarFixture.until(() -> texts("#notice").get(0).contains("does not answer"));
    } finally {
      traffic.shutdownNow();
      browser.quit();
    }
  }

  @Test
  void itShowsLinksAndPathsAndKeepsThePeersLinkNamesAsText() throws Exception {
    String hostile = "<img alt>";
    Link lte = Link.parse("lte=127.0.0.2,c-byte=1,budget=50MB/day");
    browser = openBrowser();
    try (SidecarFixture site =
            SidecarFixture.start(
                "van", node -> node.link(Link.of(hostile, "127.0.0.1")).link(lte));
        SidecarFixture hub = SidecarFixture.start("hub", node -> node)) {
      site.knowing(hub);

      browser.get(site.url());
      SidecarFixture.until(
          () -> texts(".paths td:nth-child(2)").equals(List.of("active", "standby")));
      assertThat(texts(".link bdi")).containsExactly(hostile, "lte");
      assertThat(texts(".link .address").get(1)).contains("of 50 MB spent in the last 1 d");
      shoot("links", 1280, "light");
      shoot("links-narrow", 360, "dark");

      browser.get(hub.url());
      SidecarFixture.until(() -> texts(".paths td:first-child").equals(List.of(hostile, "lte")));
      assertThat(browser.findElement(By.id("links")).isDisplayed()).isFalse();
      assertThat(browser.findElements(By.tagName("img"))).isEmpty();
      assertThat(browser.manage().logs().get("browser").getAll()).isEmpty();
    } finally {
      browser.quit();
    }
  }

  private void awaitState(String state) {
    SidecarFixture.until(() -> texts(".state").equals(List.of(state)));
    long polls = polls();
    SidecarFixture.until(() -> polls() >= polls + POLLS);
  }

  private long polls() {
    return (Long) browser.executeScript("return cards.get('b').times.length");
  }

  private List<String> texts(String selector) {
    return browser.findElements(By.cssSelector(selector)).stream()
        .map(WebElement::getText)
        .toList();
  }

  /** Checks that the page fits this width, saves it, and returns its background colour. */
  private String shoot(String name, int width, String scheme) throws IOException {
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of(
            "width",
            width,
            "height",
            width > 600 ? 540 : 1700,
            "deviceScaleFactor",
            1,
            "mobile",
            false));
    browser.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    browser.executeAsyncScript("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
    assertThat((Long) browser.executeScript("return document.documentElement.scrollWidth"))
        .isLessThanOrEqualTo(width);
    Path folder = Files.createDirectories(Path.of("target", "screenshots"));
    Files.write(folder.resolve(name + ".png"), browser.getScreenshotAs(OutputType.BYTES));
    return browser.findElement(By.tagName("body")).getCssValue("background-color");
  }

  private static ChromeDriver openBrowser() {
    ChromeOptions options = new ChromeOptions().setBinary(program("chromium").toFile());
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    return new ChromeDriver(
        new ChromeDriverService.Builder()
            .usingDriverExecutable(program("chromedriver").toFile())
            .build(),
        options);
  }
}
