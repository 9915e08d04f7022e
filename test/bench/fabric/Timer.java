// For each line of its input, "Gateway" or "proxy", endorses once that way. Prints the id, the milliseconds and whether it worked.

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Scanner;
import org.hyperledger.fabric.client.Contract;
import org.hyperledger.fabric.client.EndorseException;
import org.hyperledger.fabric.client.Gateway;
import org.hyperledger.fabric.client.identity.Identities;
import org.hyperledger.fabric.client.identity.Signers;
import org.hyperledger.fabric.client.identity.X509Identity;

public class Timer {
    public static void main(String[] args) throws Exception {
        var tls = TlsChannelCredentials.newBuilder().trustManager(new File(System.getenv("TLS_CA"))).build();
        var direct = contractOn(Grpc.newChannelBuilder(System.getenv("PEER"), tls).build());
        var proxied = contractOn(Grpc.newChannelBuilder(System.getenv("PROXY"), InsecureChannelCredentials.create()).build());
        for (var ways = new Scanner(System.in); ways.hasNext(); ) {
            var contract = ways.next().equals("proxy") ? proxied : direct;
            var start = System.nanoTime();
            var proposal = contract.newProposal("put").addArguments("key", "value").build();
            var ok = true;
            try {
                proposal.endorse();
            } catch (EndorseException e) {
                ok = false;
            }
            System.out.println(proposal.getTransactionId() + " " + (System.nanoTime() - start) / 1e6 + " " + ok);
        }
    }

    static Contract contractOn(ManagedChannel channel) throws Exception {
        var certificate = Identities.readX509Certificate(Files.readString(Path.of(System.getenv("CERT"))));
        var key = Identities.readPrivateKey(Files.readString(Path.of(System.getenv("KEY"))));
        var builder = Gateway.newInstance().identity(new X509Identity("Org1MSP", certificate)).signer(Signers.newPrivateKeySigner(key));
        return builder.connection(channel).connect().getNetwork("lab").getContract("majority");
    }
}
