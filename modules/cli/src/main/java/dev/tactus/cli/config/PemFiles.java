package dev.tactus.cli.config;

import dev.tactus.faults.internal.TextFile;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * Reads TLS material from PEM files. A key that does not match its certificate is refused here,
 * where Netty would let every handshake fail.
 */
public final class PemFiles {
  private PemFiles() {}

  public static SslContext serverContext(Path certificateFile, Path keyFile) throws IOException {
    List<X509Certificate> chain = certificates(certificateFile);
    List<byte[]> keys = blocks(keyFile, "PRIVATE KEY");
    if (keys.size() != 1) {
      throw new IllegalArgumentException(
          keyFile
              + ": must hold one unencrypted PKCS #8 key (BEGIN PRIVATE KEY);"
              + " convert others with 'openssl pkcs8 -topk8 -nocrypt'");
    }
    PublicKey publicKey = chain.get(0).getPublicKey();
    String mismatch = keyFile + ": is not the key of the first certificate in " + certificateFile;
    try {
      PrivateKey key =
          KeyFactory.getInstance(publicKey.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(keys.get(0)));
      if (!isKeyPair(key, publicKey)) {
        throw new IllegalArgumentException(mismatch);
      }
      return SslContextBuilder.forServer(key, chain).build();
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException(mismatch + " (" + e.getMessage() + ")", e);
    }
  }

  /** Returns a client's context that trusts the certificates in this file, and no others. */
  public static SSLContext clientContext(Path certificateFile) throws IOException {
    try {
      KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
      trusted.load(null, null);
      for (X509Certificate certificate : certificates(certificateFile)) {
        trusted.setCertificateEntry(String.valueOf(trusted.size()), certificate);
      }
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(trusted);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IOException(certificateFile + ": " + e.getMessage(), e);
    }
  }

  private static List<X509Certificate> certificates(Path file) throws IOException {
    List<X509Certificate> chain = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (byte[] block : blocks(file, "CERTIFICATE")) {
        chain.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(block)));
      }
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException(
          file + ": has a damaged certificate: " + e.getMessage(), e);
    }
    if (chain.isEmpty()) {
      throw new IllegalArgumentException(file + ": holds no PEM certificate (BEGIN CERTIFICATE)");
    }
    return chain;
  }

  private static List<byte[]> blocks(Path file, String label) throws IOException {
    Pattern block = Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END");
    String text = TextFile.read(file, 1);
    try {
      return block
          .matcher(text)
          .results()
          .map(found -> Base64.getMimeDecoder().decode(found.group(1)))
          .toList();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(file + ": is damaged: its Base64 does not end right", e);
    }
  }

  private static boolean isKeyPair(PrivateKey key, PublicKey publicKey)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> key.getAlgorithm();
            });
    signature.initSign(key);
    signature.update(publicKey.getEncoded());
    byte[] signed = signature.sign();
    signature.initVerify(publicKey);
    signature.update(publicKey.getEncoded());
    return signature.verify(signed);
  }
}
