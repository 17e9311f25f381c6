package dev.tactus.faults.measurements.core;

import java.util.regex.Pattern;

/** What Windows says of a lost probe. Scripts copy these words into their tables. */
public final class LossMessages {
  public static final Pattern WINDOWS =
      Pattern.compile(
          "(?iu)timed out|^\\D*time-?out\\D*$|unreachable|general failure|transmit failed"
              + "|expired in transit|hardware error|no resources|needs to be fragmented"
              + "|berschreitung|nicht erreichbar|allgemeiner fehler"
              + "|attente de la demande|impossible de joindre|faillance g"
              + "|tiempo de espera|inaccesible|error general|esgotado o tempo|inacess|falha geral"
              + "|richiesta scaduta|non raggiungibile|errore generale|limit czasu|nieosi"
              + "|nem érkezett|εξαντλήθηκε"
              + "|časový limit|zaman aşımı|превышен интервал|недоступ|общий сбой"
              + "|请求超时|无法访问|一般故障|要求等候逾時|無法連線|タイムアウト|到達できません|만료|연결할 수 없");

  private LossMessages() {}
}
